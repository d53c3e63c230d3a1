// What a resolver that does not presume needs to know of free variables.
#pragma once

#include "semantics/resolver/hierarchy.h"

namespace hydlac::semantics::resolver {

/// True for a variable whose derivative is written nowhere. If it is free, it is so by design, and
/// not because it lost its flow.
bool neverFlows(const SlotTable &slots, Slot slot);

/// The variables of `component` that never flow and whose left limit a guard reads.
std::vector<Slot> sampledVariables(const RuleTable &rules, const ir::Component &component);

/// The slots whose value in `interval` is an input or depends on one.
SlotFlags inputsOf(const Interval &interval);

/// See `Dynamics::requiredFlow`.
Interval requiredFlow(const RuleTable &rules, const Hierarchy &hierarchy);

} // namespace hydlac::semantics::resolver
