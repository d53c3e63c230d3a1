#pragma once

#include "backends/display.h"

#include <nlohmann/json_fwd.hpp>

namespace hydlac::backends {

/// On one line if `indent` is negative. Bytes that are not UTF-8 are replaced.
std::string dumpJson(const nlohmann::json &value, int indent);

std::string hydatFormula(const ir::Expr &value);
/// `{"unique_value"}` or `{"lower_bounds", "upper_bounds"}`.
nlohmann::json rangeJson(const algebra::Range &range);
nlohmann::json cellsJson(const std::vector<algebra::Cell> &cells);
/// HyLaGI's name for an end state: `STEP_LIMIT`.
std::string_view stateName(ir::Ending ending);
/// A short decimal inside `bounds`.
algebra::Rational roundedMidpoint(const algebra::Bounds &bounds, int digits);

} // namespace hydlac::backends
