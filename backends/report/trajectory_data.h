#pragma once

#include "ir/results/region_oracle.h"
#include "ir/results/verdict.h"

namespace hydlac::backends {

/// The trace as JSON for trajectories.js, with closed forms as trees that it evaluates. The sliders
/// start at the witness, if there is one.
std::string trajectoryData(const ir::Trace &trace, const ir::Witness *witness,
                           ir::RegionOracle &regions);

} // namespace hydlac::backends
