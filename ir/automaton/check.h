#pragma once

#include "ir/automaton/automaton.h"
#include "ir/program/check.h"

namespace hydlac::ir {

/// Each way in which `automaton` breaks the rules of automaton.h; empty if it is well formed.
std::vector<std::string> checkAutomaton(const Automaton &automaton,
                                        CheckDepth depth = CheckDepth::Terms);

} // namespace hydlac::ir
