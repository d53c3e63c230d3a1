#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::ir {

/// Every `Effect::presumed`, sorted.
std::vector<Symbol> presumedVariables(const Automaton &automaton);
/// Why runs are missing where `free` is presumed.
std::string describePresumption(Symbol free);

/// True if some jump is not urgent.
bool inputsCauseJumps(const Automaton &automaton);

/// Makes `automaton.gaps` the reasons of its Unresolved modes and its presumptions, and
/// `automaton.approximations` those of its undetermined modes and spurious jumps, each once.
void listGaps(Automaton &automaton);

} // namespace hydlac::ir
