#pragma once

#include "verify/exact/case.h"

namespace hydlac::verify::exact {

/// The motions of the states `restarted` of `next`, from their values at the instant of `state`.
/// They count from `origin`, which is that instant in the epoch of the interval.
std::vector<Motion> solveMotions(const Case &state, const ComponentState &part,
                                 const semantics::Interval &next,
                                 const std::vector<Slot> &restarted, const Expr &origin,
                                 CaseDecider &decider, const Run &run);

} // namespace hydlac::verify::exact
