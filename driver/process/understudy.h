#pragma once

#include "algebra/errors.h"

#include <sys/types.h>

namespace hydlac::driver {

/// A copy of this process that sleeps at a safe point. Should this one get stuck in a library, with
/// its data in any state, the copy takes over: it repeats the work up to the last safe point that
/// was passed, is stopped there, and writes the result in the ordinary way.
class Understudy {
public:
  /// What the copy is told on taking over.
  struct Cue {
    /// `algebra::countedWork` at the last safe point.
    size_t work = 0;
    algebra::Stopped::Cause cause = algebra::Stopped::Cause::Interrupt;
    /// The watchdog's clock: now, and at the first stop request.
    long tick = 0;
    long stopTick = 0;
  };

  /// Replaces the copy by one of the present state. Returns nothing here, and returns again, with
  /// the cue, in a copy that takes over.
  std::optional<Cue> renew();
  void dismiss();
  /// Wakes the copy, and ends this process with its status. Returns if there is no copy or it dies.
  /// Safe to call from a signal handler.
  void handOver(const Cue &cue) const;

private:
  pid_t process_ = -1;
  int channel_ = -1;
};

} // namespace hydlac::driver
