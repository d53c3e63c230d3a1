#pragma once

#include "semantics/property.h"

// A property read on an automaton. Each result is a condition on the states of the mode, or of the
// source of the jump.

namespace hydlac::semantics {

/// Where `property` holds during a stay in `mode`, whatever the free variables are.
ir::Formula holdsDuring(const ir::Mode &mode, const Property &property);
/// What may be taken for granted there if it holds: nothing about a free variable.
ir::Formula impliedDuring(const ir::Mode &mode, const Property &property);
/// Where it holds at the instant of `effect`, whatever the free variables are; `source` is null for
/// a start.
ir::Formula holdsAtInstant(const ir::Mode *source, const ir::Effect &effect,
                           const Property &property);

} // namespace hydlac::semantics
