#include "algebra/interrupt.h"

#include <atomic>

namespace hydlac::algebra {
namespace {
std::atomic<bool> requested{false};
std::atomic<Undecided::Cause> requestedCause{Undecided::Cause::Interrupted};
} // namespace

void requestStop(Undecided::Cause cause) {
  requestedCause = cause;
  requested = true;
}

void clearStopRequest() { requested = false; }

bool stopRequested() { return requested.load(std::memory_order_relaxed); }

void checkInterrupt() {
  if (!stopRequested())
    return;
  const Undecided::Cause cause = requestedCause;
  throw Undecided(cause,
                  cause == Undecided::Cause::Timeout ? "the time limit ran out" : "interrupted");
}

} // namespace hydlac::algebra
