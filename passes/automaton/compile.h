#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// The names of the passes that make and refine an automaton, in order.
const std::vector<std::string> &automatonPassNames();

/// Resolves the hierarchy over symbolic states, then prunes and merges.
///
/// Requires: the program passes have run. `program` outlives the result.
/// Ensures:  every run of the program is a run of the automaton until it enters an Unresolved mode.
/// Reports:  warnings about the model, and each gap of an incomplete automaton.
ir::Automaton compileAutomaton(
    const ir::Program &program, ir::Diagnostics &diagnostics,
    llvm::function_ref<void(const std::string &, const ir::Automaton &)> afterEach = nullptr);

} // namespace hydlac::passes
