#pragma once

#include "ir/results/region_oracle.h"

namespace hydlac::verify {

/// Answers writers' questions. It decomposes each region once, since most phases share the region
/// of the phase before. Under a stop request, what needs a solver is not found.
std::unique_ptr<ir::RegionOracle> makeRegionSolver();

} // namespace hydlac::verify
