#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

namespace hydlac::driver {

/// Enforces `--timeout` from a thread of its own.
///
/// At the limit it asks the work to wind up. Work that does not, because a library ignores the
/// request, is frozen a second later; the timeout output function then writes what is known, and
/// the process ends with the status Unknown.
class Watchdog {
public:
  Watchdog() = default;
  Watchdog(const Watchdog &) = delete;
  Watchdog &operator=(const Watchdog &) = delete;
  ~Watchdog();

  /// Watches the calling thread.
  void start(double seconds);
  /// `timeout output` runs on the watchdog's thread; it must stay valid until it is replaced.
  void setTimeoutOutput(std::function<void()> timeoutOutput);
  /// Withdraws a stop request, so that what was found can be written. That gets two seconds past
  /// the limit.
  void beginOutput();
  /// Gives the output three times the limit instead: a trace takes about as long to write as to
  /// find.
  void expectLongOutput() { isOutputLong_ = true; }

private:
  void watch(double seconds, pthread_t worker);
  /// False if the work ended first.
  bool sleep(std::unique_lock<std::mutex> &lock, double seconds);

  std::mutex mutex_;
  std::condition_variable wake_;
  std::function<void()> timeoutOutput_;
  std::atomic<bool> isWriting_ = false;
  std::atomic<bool> isOutputLong_ = false;
  bool isFinished_ = false;
  std::thread thread_;
};

} // namespace hydlac::driver
