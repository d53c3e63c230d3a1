#pragma once

#include "algebra/logic/assumptions.h"
#include "ir/automaton/automaton.h"
#include "semantics/dynamics.h"

namespace hydlac::passes {

/// Finds the modes and jumps of one component, by driving its resolver over symbolic states.
///
/// Only modes that a run may reach are explored; the others stay Unresolved and no jump leads to
/// them. Each invariant also says on which side of its surfaces a mode stays, where that is proved.
ir::AutomatonComponent exploreComponent(const ir::Program &program, const ir::Component &component,
                                        semantics::Dynamics &dynamics, algebra::Refuter &refuter);

} // namespace hydlac::passes
