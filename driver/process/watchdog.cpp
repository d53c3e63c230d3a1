#include "driver/process/watchdog.h"

#include "algebra/stop.h"
#include "driver/driver.h"
#include "driver/process/files.h"

#include <csignal>
#include <unistd.h>

namespace hydlac::driver {
namespace {

constexpr double graceSeconds = 1;

[[noreturn]] void giveUp(int /*signal*/ = 0) {
  writeAll(STDERR_FILENO, "hydlac: unknown: the time limit ran out\n");
  _exit(Unknown);
}

[[noreturn]] void freeze(int /*signal*/) {
  for (;;)
    pause();
}

} // namespace

Watchdog::~Watchdog() {
  if (!thread_.joinable())
    return;
  {
    const std::lock_guard lock(mutex_);
    isFinished_ = true;
  }
  wake_.notify_all();
  thread_.join();
  algebra::clearStopRequest();
}

void Watchdog::start(double seconds) {
  thread_ = std::thread([this, seconds, worker = pthread_self()] { watch(seconds, worker); });
}

void Watchdog::setTimeoutOutput(std::function<void()> timeoutOutput) {
  const std::lock_guard lock(mutex_);
  timeoutOutput_ = std::move(timeoutOutput);
}

void Watchdog::beginOutput() {
  isWriting_ = true;
  algebra::clearStopRequest();
}

bool Watchdog::sleep(std::unique_lock<std::mutex> &lock, double seconds) {
  return !wake_.wait_for(lock, std::chrono::duration<double>(seconds),
                         [this] { return isFinished_; });
}

void Watchdog::watch(double seconds, pthread_t worker) {
  std::unique_lock lock(mutex_);
  if (!sleep(lock, seconds))
    return;
  if (!isWriting_)
    algebra::requestStop(algebra::Stopped::Cause::Timeout);
  if (!sleep(lock, graceSeconds))
    return;
  if (isWriting_) {
    // Writers now leave out what needs more algebra, such as the bounds of regions.
    algebra::requestStop(algebra::Stopped::Cause::Timeout);
    if (!sleep(lock, graceSeconds) || (isOutputLong_ && !sleep(lock, 3 * seconds)))
      return;
  }

  std::signal(SIGUSR1, freeze);
  pthread_kill(worker, SIGUSR1);
  // The frozen thread may hold a lock that the timeout output needs.
  std::signal(SIGALRM, giveUp);
  alarm(static_cast<unsigned>(graceSeconds));
  if (timeoutOutput_) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    try {
      timeoutOutput_();
    } catch (const std::exception &) {
      giveUp();
    }
  }
  giveUp();
}

} // namespace hydlac::driver
