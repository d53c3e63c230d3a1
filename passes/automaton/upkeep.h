// What several passes over an automaton share.
#pragma once

#include "algebra/logic/assumptions.h"
#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// For one component in one pass; see `Refuter`. Past it, cases are kept rather than refuted.
constexpr size_t solverAllowance = 200'000;

inline algebra::Refuter componentRefuter() { return {1, solverAllowance}; }

/// Makes the gaps the reasons of the Unresolved modes.
void listGaps(ir::Automaton &automaton);

} // namespace hydlac::passes
