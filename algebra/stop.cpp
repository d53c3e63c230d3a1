#include "algebra/stop.h"

#include <algorithm>
#include <atomic>
#include <cstdint>

namespace hydlac::algebra {
namespace {

using Cause = Stopped::Cause;

constexpr size_t never = SIZE_MAX;
constexpr auto relaxed = std::memory_order_relaxed;

std::atomic<bool> requested{false};
std::atomic<Cause> requestedCause{Cause::Interrupt};
/// Only the working thread writes these two.
std::atomic<size_t> workSoFar{0};
std::atomic<size_t> workEnd{never};
std::atomic<size_t> hookWork{never};
std::atomic<void (*)()> pendingHook{nullptr};

const char *describe(Cause cause) {
  if (cause == Cause::WorkLimit)
    return "the search spent its budget";
  return cause == Cause::Timeout ? "the time limit ran out" : "interrupted";
}

} // namespace

Stopped::Stopped(Cause cause) : Unfinished(describe(cause)) {}

void requestStop(Cause cause) {
  requestedCause = cause;
  requested = true;
}

void clearStopRequest() { requested = false; }

std::optional<Cause> stopRequested() {
  if (requested.load(relaxed))
    return requestedCause.load();
  if (countedWork() > workEnd.load(relaxed))
    return Cause::WorkLimit;
  return std::nullopt;
}

void checkInterrupt() { checkInterruptAfter(1); }

void checkInterruptAfter(size_t units) {
  workSoFar.store(countedWork() + units, relaxed);
  if (countedWork() >= hookWork.load(relaxed)) {
    hookWork = never;
    if (const auto hook = pendingHook.load())
      hook();
  }
  if (const auto cause = stopRequested())
    throw Stopped(*cause);
}

size_t countedWork() { return workSoFar.load(relaxed); }

void callAtSafePoint(size_t work, void (*hook)()) {
  pendingHook = hook;
  hookWork = work;
}

WorkLimit::WorkLimit(size_t units)
    : outerEnd_(workEnd), end_(std::min(outerEnd_, countedWork() + units)) {
  workEnd = end_;
}

WorkLimit::~WorkLimit() { workEnd = outerEnd_; }

Reprieve::Reprieve() {
  if (requested.exchange(false))
    cause_ = requestedCause;
}

Reprieve::~Reprieve() {
  if (cause_)
    requestStop(*cause_);
}

} // namespace hydlac::algebra
