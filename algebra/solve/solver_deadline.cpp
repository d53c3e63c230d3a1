#include "algebra/solve/solver_deadline.h"

#include "algebra/stop.h"

#include <llvm/ADT/ScopeExit.h>

#include <csignal>
#include <ctime>
#include <mutex>
#include <thread>
#include <unistd.h>

namespace hydlac::algebra {
namespace {

struct DeadlineThread {
  pid_t process = getpid();
  std::mutex mutex;
  std::function<void()> interrupt;
  std::clock_t deadline = 0;
};

/// Polling costs the thread that is watched less than waking this one for each short call would.
[[noreturn]] void patrol(DeadlineThread &watch) {
  while (true) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    const std::lock_guard lock(watch.mutex);
    if (watch.interrupt && (stopRequested() || std::clock() > watch.deadline))
      watch.interrupt();
  }
}

/// A forked child has no thread, and its parent's mutex may be locked, so it starts afresh.
DeadlineThread &currentWatch() {
  static DeadlineThread *watch = nullptr;
  if (watch == nullptr || watch->process != getpid()) {
    watch = new DeadlineThread;
    // Signals are for the thread that works, so the new one starts with all of them blocked.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    const auto restore =
        llvm::make_scope_exit([&] { pthread_sigmask(SIG_SETMASK, &before, nullptr); });
    std::thread(patrol, std::ref(*watch)).detach();
  }
  return *watch;
}

} // namespace

SolverDeadline::SolverDeadline(std::chrono::milliseconds allowance,
                               std::function<void()> interrupt) {
  DeadlineThread &watch = currentWatch();
  const std::lock_guard lock(watch.mutex);
  watch.interrupt = std::move(interrupt);
  watch.deadline = std::clock() + allowance.count() * (CLOCKS_PER_SEC / 1000);
}

SolverDeadline::~SolverDeadline() {
  DeadlineThread &watch = currentWatch();
  const std::lock_guard lock(watch.mutex);
  watch.interrupt = nullptr;
}

} // namespace hydlac::algebra
