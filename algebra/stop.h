#pragma once

#include "algebra/errors.h"

namespace hydlac::algebra {

/// Asks all work in this process to wind up. Safe to call from a signal handler.
void requestStop(Stopped::Cause cause);
void clearStopRequest();
[[nodiscard]] std::optional<Stopped::Cause> stopRequested();

/// Throws `Stopped` if a stop was requested. Every loop that can run long calls it.
void checkInterrupt();

} // namespace hydlac::algebra
