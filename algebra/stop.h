#pragma once

#include "algebra/errors.h"

namespace hydlac::algebra {

/// Asks all work in this process to wind up. Safe to call from a signal handler.
void requestStop(Stopped::Cause cause);
void clearStopRequest();
/// A `WorkLimit` that is spent counts as a request.
[[nodiscard]] std::optional<Stopped::Cause> stopRequested();

/// A safe point: counts one unit of work, and throws `Stopped` if a stop was requested. Every loop
/// that can run long calls it.
void checkInterrupt();
/// A safe point after a call that did `units` of work and passed none.
void checkInterruptAfter(size_t units);
/// The units so far in this process. They do not depend on the machine. Safe in a signal handler.
[[nodiscard]] size_t countedWork();
/// Has `hook` called once, in place of any earlier one, at the first safe point with at least
/// `work` counted. Safe to call from a signal handler.
void callAtSafePoint(size_t work, void (*hook)());

/// Stops the work in its scope once that has counted `units`, or an outer limit is spent.
class WorkLimit {
public:
  explicit WorkLimit(size_t units);
  WorkLimit(const WorkLimit &) = delete;
  WorkLimit &operator=(const WorkLimit &) = delete;
  ~WorkLimit();

  [[nodiscard]] bool isSpent() const { return countedWork() > end_; }

private:
  size_t outerEnd_;
  size_t end_;
};

/// Sets a pending stop request aside for its scope, so that what was found can be secured. A new
/// request still stops that.
class Reprieve {
public:
  Reprieve();
  Reprieve(const Reprieve &) = delete;
  Reprieve &operator=(const Reprieve &) = delete;
  ~Reprieve();

private:
  std::optional<Stopped::Cause> cause_;
};

} // namespace hydlac::algebra
