#pragma once

#include "verify/engine.h"

namespace hydlac::verify {

using Engines = std::vector<std::unique_ptr<Engine>>;

/// The names that `--engine` takes.
const std::vector<std::string> &engineNames();
/// Those of them that can work on `task`.
std::vector<std::string> engineNamesFor(const Task &task);

/// The engines that work together on `task` or, given a name, that one alone if it can.
Engines enginesFor(const Task &task, std::string_view name = {});

/// The strategy. The next step is always that of the engine which will then have had the least
/// work, and of the first such engine. So cheap steps come first, no engine starves, and the
/// result does not depend on the speed of the machine.
///
/// It ends at the first proof or witness. A proof is first held against short runs, and a witness
/// among those wins, with a warning. When no step is left within the budget, or a stop is
/// requested, the answer is Unknown and has all that the engines found.
ir::Verdict decide(const Task &task, Engines engines);

} // namespace hydlac::verify
