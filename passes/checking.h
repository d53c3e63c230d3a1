#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// Runs the IR's checker on what `pass` has left, and throws an `InternalError` that names the pass
/// if there is a fault. With NDEBUG, a large model has only its tables checked, not its terms.
void checkAfter(std::string_view pass, const ir::Program &program);
void checkAfter(std::string_view pass, const ir::Automaton &automaton);

} // namespace hydlac::passes
