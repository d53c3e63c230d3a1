#pragma once

#include "verify/enclosure/step_listener.h"

namespace hydlac::verify::enclosure {

/// Integrates `plan` from the state of `path`, and shows its segments to `listener`. Returns the
/// path at the next surface; several forks where the task allows them; none if the flow is endless
/// or the listener has seen enough. Throws `Undecided`.
std::vector<Path> integrateFlow(Path &path, FlowPlan &plan, const EnclosureTask &task,
                                StepListener &listener);

} // namespace hydlac::verify::enclosure
