#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::ir {

/// Makes `automaton.gaps` the reasons of its Unresolved modes, each once.
void listGaps(Automaton &automaton);

} // namespace hydlac::ir
