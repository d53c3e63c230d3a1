#pragma once

#include "algebra/logic/assumptions.h"
#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// Removes the modes that no path of jumps leads to, joins those that end a run for one reason,
/// and numbers the rest in the order in which they are found from the start.
void pruneModes(ir::AutomatonComponent &component);

/// Takes from invariants, guards and bounds on choices each comparison that the rest implies.
/// A guard keeps its meaning at every state that can end a stay in its source.
void simplifyGuards(ir::AutomatonComponent &component, algebra::Refuter &refuter);

/// Joins the modes that flow alike and whose jumps do the same and lead to modes that are joined.
void mergeModes(ir::AutomatonComponent &component);

/// Joins the jumps on one surface that have the same effect, and removes each jump that another
/// covers, as a corner that was reached from two surfaces.
void mergeJumps(ir::AutomatonComponent &component, algebra::Refuter &refuter);

} // namespace hydlac::passes
