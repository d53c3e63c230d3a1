#pragma once

#include "verify/engine.h"

namespace hydlac::verify {

/// Proves a property for all time by closing the graph of phases. Null for any other task.
std::unique_ptr<Engine> makeFoldingEngine(const Task &task);

} // namespace hydlac::verify
