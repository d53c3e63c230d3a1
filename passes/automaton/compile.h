#pragma once

#include "ir/automaton/automaton.h"
#include "passes/automaton/options.h"

namespace hydlac::passes {

/// The names of the passes that make and refine an automaton, in order.
const std::vector<std::string> &automatonPassNames();

/// Called with the name of each pass and its result, once the checker has accepted that.
using AfterAutomatonPass = llvm::function_ref<void(const std::string &, const ir::Automaton &)>;

/// Runs all the passes of passes.h.
///
/// Requires: the program passes have run.
/// Ensures:  every run of the program is a run of the automaton until it enters an Unresolved mode.
///           After a stop request it is not refined, and the modes not yet explored are such.
/// Reports:  warnings about the model, and each gap of an incomplete automaton.
ir::Automaton compileAutomaton(const ir::Program &program, ir::Diagnostics &diagnostics,
                               AfterAutomatonPass afterEach = nullptr, Form form = Form::Smallest);

/// The same with no reports, for a second attempt at a proof.
ir::Automaton compileQuietly(const ir::Program &program, const CompileOptions &options);

/// Runs those that follow `resolve-modes`, on an automaton from any source.
void runAutomatonPasses(ir::Automaton &automaton, ir::Diagnostics &diagnostics,
                        AfterAutomatonPass afterEach = nullptr);

} // namespace hydlac::passes
