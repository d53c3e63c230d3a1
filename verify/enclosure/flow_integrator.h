#pragma once

#include "verify/enclosure/watcher.h"

namespace hydlac::verify::enclosure {

/// Integrates `plan` from the state of `path`, and shows its segments to `watcher`. Returns the
/// path at the next surface; several forks where the task allows them; none if the flow is endless
/// or the watcher has seen enough. Throws `Undecided`.
std::vector<Path> integrateFlow(Path &path, FlowPlan &plan, const Task &task, Watcher &watcher);

} // namespace hydlac::verify::enclosure
