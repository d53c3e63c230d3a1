#pragma once

#include "ir/program/program.h"

namespace hydlac::passes {

/// The names of the passes over a program, in order.
const std::vector<std::string> &programPassNames();

/// Runs the passes of passes.h. After each it checks the program and calls `afterEach` with the
/// pass's name. Without `optimise`, nothing is folded or propagated, and the program stays one
/// component.
void runProgramPasses(ir::Program &program, ir::Diagnostics &diagnostics, bool optimise = true,
                      llvm::function_ref<void(const std::string &)> afterEach = nullptr);

} // namespace hydlac::passes
