#pragma once

#include "driver/invocation.h"

namespace hydlac::driver {

// Each action starts from a parsed program, and adds what it makes to the outputs.

ExitStatus emit(Invocation &invocation);
ExitStatus simulate(Invocation &invocation);
ExitStatus stateAt(Invocation &invocation);

} // namespace hydlac::driver
