#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::ir {

/// Every `Effect::presumed`, sorted.
std::vector<Symbol> presumedVariables(const Automaton &automaton);
/// Why runs are missing where `free` is presumed.
std::string describePresumption(Symbol free);

/// True if some `Effect::mayBeSpurious`, so the automaton may have more runs than the program.
bool mayHaveSpuriousRuns(const Automaton &automaton);
/// Why it may.
inline constexpr const char *spuriousRuns = "hydlac cannot tell how the flow goes on from some "
                                            "states, so it keeps each way and may add runs";

/// Makes `automaton.gaps` the reasons of its Unresolved modes and its presumptions, each once.
void listGaps(Automaton &automaton);

} // namespace hydlac::ir
