#include "algebra/stop.h"

#include <atomic>

namespace hydlac::algebra {
namespace {
std::atomic<bool> requested{false};
std::atomic<Stopped::Cause> requestedCause{Stopped::Cause::Interrupt};
} // namespace

void requestStop(Stopped::Cause cause) {
  requestedCause = cause;
  requested = true;
}

void clearStopRequest() { requested = false; }

std::optional<Stopped::Cause> stopRequested() {
  if (!requested.load(std::memory_order_relaxed))
    return std::nullopt;
  return requestedCause.load();
}

void checkInterrupt() {
  if (const auto cause = stopRequested())
    throw Stopped(*cause);
}

} // namespace hydlac::algebra
