// Keeps what inputs add to an automaton small.
#pragma once

#include "algebra/logic/assumptions.h"
#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// True if `jump`, which is not urgent, does only what its source allows at any time anyway.
/// `inside` holds wherever it may be taken.
bool changesNothing(const ir::Jump &jump, const ir::Mode &source,
                    const algebra::Assumptions &inside);

/// Takes from each mode the inputs that neither it nor one of its jumps reads.
void dropUnreadInputs(ir::AutomatonComponent &component);

} // namespace hydlac::passes
