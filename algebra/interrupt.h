#pragma once

#include "algebra/errors.h"

namespace hydlac::algebra {

/// Asks all work in this process to wind up. Safe to call from a signal handler.
/// `cause` is `Timeout` or `Interrupted`.
void requestStop(Undecided::Cause cause);
void clearStopRequest();
[[nodiscard]] bool stopRequested();

/// Throws `Undecided` if a stop was requested. Every loop that can run long calls it.
void checkInterrupt();

} // namespace hydlac::algebra
