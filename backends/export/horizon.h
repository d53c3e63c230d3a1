#pragma once

#include "algebra/number/numeric.h"
#include "backends/export/export.h"

namespace hydlac::backends {

/// The time that an exported file asks its tool to cover, as a decimal.
inline std::string timeHorizon(const ExportOptions &options) {
  return options.timeBound ? algebra::toDecimal(*options.timeBound, 6, algebra::Rounding::Up)
                           : "10";
}

/// The edges that it asks the tool to follow. Passages count too, so there are some to spare.
inline size_t edgeHorizon(const ExportOptions &options) {
  return options.phaseBound ? 2 * *options.phaseBound : 50;
}

} // namespace hydlac::backends
