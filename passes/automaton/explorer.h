#pragma once

#include "passes/automaton/passes.h"
#include "semantics/dynamics.h"

namespace hydlac::passes {

/// Finds the modes and jumps of one component, by driving its resolver over symbolic states.
///
/// Only modes that a run may reach are explored; the others stay Unresolved and no jump leads to
/// them. Each invariant also says on which side of its surfaces a mode stays, where that is proved.
/// If sparing modes leaves a gap or a stuck mode that full unrolling avoids, the result is
/// unrolled.
ir::AutomatonComponent exploreComponent(const ir::Program &program, const ir::Component &component,
                                        semantics::Dynamics &dynamics, Unrolling unrolling);

} // namespace hydlac::passes
