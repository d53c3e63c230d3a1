#pragma once

#include "verify/engine.h"

namespace hydlac::verify {

// Engines that follow the runs: in one step to a bound (deepening.h), or ever deeper for a question
// about all time. They settle that one by a witness, or if every run has a last phase.

/// Runs exactly, and hands over to enclosures as the query says.
std::unique_ptr<Engine> makeRunEngine(const Task &task);
/// Never hands over.
std::unique_ptr<Engine> makeExactEngine(const Task &task);
/// Hands over right after time 0. Null for an equivalence, and in epsilon mode.
std::unique_ptr<Engine> makeEnclosureEngine(const Task &task);

/// A verdict with a witness, if a little work on the first phases of the runs finds one.
std::optional<ir::Verdict> witnessOfShortRuns(const Task &task);

} // namespace hydlac::verify
