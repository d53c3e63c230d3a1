#pragma once

#include "verify/engine.h"

namespace hydlac::verify {

/// Proves a property for all time by an invariant of the automaton. Null for any other task.
std::unique_ptr<Engine> makeInductionEngine(const Task &task);

} // namespace hydlac::verify
