#include "driver/process/understudy.h"

#include <llvm/ADT/ScopeExit.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>

namespace hydlac::driver {
namespace {

/// No handler sees a half-made change, and a copy sleeps through the signals to its group.
auto blockSignals() {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  return llvm::make_scope_exit([before] { pthread_sigmask(SIG_SETMASK, &before, nullptr); });
}

int waitFor(pid_t process) {
  int status = -1;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

} // namespace

std::optional<Understudy::Cue> Understudy::renew() {
  const auto blocked = blockSignals();
  // The handler of faults reads `errno`.
  const auto restoreError = llvm::make_scope_exit([error = errno] { errno = error; });
  dismiss();
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0)
    return std::nullopt;
  const pid_t copy = fork();
  close(ends[copy == 0 ? 1 : 0]);
  if (copy == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    Cue cue;
    if (read(ends[0], &cue, sizeof cue) != sizeof cue)
      _exit(0);
    close(ends[0]);
    return cue;
  }
  if (copy < 0) {
    close(ends[1]);
  } else {
    process_ = copy;
    channel_ = ends[1];
  }
  return std::nullopt;
}

void Understudy::dismiss() {
  if (process_ < 0)
    return;
  const auto blocked = blockSignals();
  kill(process_, SIGKILL);
  close(channel_);
  waitFor(std::exchange(process_, -1));
}

void Understudy::handOver(const Cue &cue) const {
  if (process_ < 0 || write(channel_, &cue, sizeof cue) != sizeof cue)
    return;
  if (const int status = waitFor(process_); WIFEXITED(status))
    _exit(WEXITSTATUS(status));
}

} // namespace hydlac::driver
