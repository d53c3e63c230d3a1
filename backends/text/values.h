#pragma once

#include "backends/display.h"

namespace hydlac::backends {

/// `2^(1/2) ~ 1.414213562`, `5/4 = 1.25` or `3`. Only a constant gets a decimal.
std::string withDecimal(const ir::Expr &value);

/// Decimals that are rounded outward, so they still enclose the value.
struct DecimalBounds {
  std::string lower;
  std::string upper;
};
DecimalBounds decimalBounds(const algebra::Bounds &bounds, int digits);

/// `[4, 8)` or `(-inf, 2]`.
std::string intervalText(const algebra::Range &range);
/// `4 <= p[y, 0, 1] < 8`.
std::string rangeText(const algebra::Range &range);
/// What follows a name: `= 5/4 = 1.25`, `in [1.41, 1.42] (enclosure)` or `in [4, 8] (any value)`.
std::string quantityText(const ir::Quantity &quantity, const Display &display);
std::string limitText(const ir::Limit &limit);

/// One line for each value that `display` shows, each after `indent`.
std::string valueLines(const std::vector<ir::Binding> &values, const Display &display,
                       const std::string &indent);

/// One line for each range of each cell, with decimals; a cell after the first starts with `or`.
std::vector<std::string> regionLines(const algebra::Region &region,
                                     const std::vector<ir::Symbol> &parameters,
                                     const Display &display);

/// Says what each parameter stands for, one on a line.
std::string parameterLegend(const std::vector<ir::Symbol> &parameters);

/// `BOUNCE, FALL`.
std::string moduleList(const ir::Program &program, const ir::ModuleSet &modules);

/// `12 phases`, `t = 5`, `12 phases or t = 5`; empty for no bound.
std::string boundText(const ir::RunBound &bound);

/// Why a path ends, as a phrase.
std::string endingText(ir::Ending ending, const std::string &reason);

} // namespace hydlac::backends
