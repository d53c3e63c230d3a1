#pragma once

#include "algebra/errors.h"

namespace hydlac::driver {

/// Sees to it that a command ends soon after `--timeout` or a signal, and writes what it has found.
///
/// It asks the work to wind up. The work may withdraw that request to secure and write its result,
/// and is then asked again after a grace period. Where a library ignores a request, an `Understudy`
/// takes over. The watchdog runs on a timer signal and reads none of the work's data, so its state
/// belongs to the process, and only one lives at a time.
class Watchdog {
public:
  /// Only a command that `ownsProcess` gets an understudy.
  Watchdog(std::optional<double> timeLimit, bool ownsProcess);
  Watchdog(const Watchdog &) = delete;
  Watchdog &operator=(const Watchdog &) = delete;
  ~Watchdog();

  /// Only the first call counts. Safe to call from a signal handler.
  static void stop(algebra::Stopped::Cause cause);

  /// Until this, the programs and the question are read. That cannot be repeated, and there is no
  /// result to write yet, so a request is held back for a grace period.
  static void releaseRequests();
  /// Withdraws a request. The next one comes after a second, or after `share` of the time that the
  /// work had if that is more.
  static void withdrawRequest(double share = 0);
  /// What comes next must not be repeated by an understudy.
  static void beforeSideEffect();
  /// In a new worker, which is told of a stop by its parent.
  static void restartInWorker();

  /// While it lives, the process waits for others and is not stuck. No understudy repeats this.
  class Waiting {
  public:
    Waiting();
    Waiting(const Waiting &) = delete;
    Waiting &operator=(const Waiting &) = delete;
    ~Waiting();
  };

  /// While it lives there is no request, for work that is of no use in part and takes time in
  /// proportion to what was found. One that is due comes at its end.
  class Shield {
  public:
    Shield();
    Shield(const Shield &) = delete;
    Shield &operator=(const Shield &) = delete;
    ~Shield();

  private:
    Waiting waiting_;
  };
};

} // namespace hydlac::driver
