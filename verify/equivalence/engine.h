#pragma once

#include "verify/engine.h"

namespace hydlac::verify {

/// Proves an equivalence for all time by matching the automata. Null for any other task.
std::unique_ptr<Engine> makeBisimulationEngine(const Task &task);

} // namespace hydlac::verify
