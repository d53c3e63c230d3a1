#include "driver/process/process.h"

#include "driver/driver.h"
#include "driver/process/files.h"
#include "driver/process/heap.h"
#include "driver/process/watchdog.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <ctime>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

namespace hydlac::driver {
namespace {

constexpr size_t stackSize = size_t{256} << 20;
constexpr size_t guardSize = size_t{1} << 20;

// Signal handlers and `makecontext` take no closure.
char *stackEnd = nullptr;
const std::function<int()> *currentWork = nullptr;
int currentResult = 0;

void onInterrupt(int signal) {
  // `timeout` signals a process twice in a row, which is not the user insisting.
  static time_t first = 0;
  const time_t now = time(nullptr);
  if (first == 0) {
    first = now;
    Watchdog::stop(algebra::Stopped::Cause::Interrupt);
  } else if (now > first + 1) {
    std::signal(signal, SIG_DFL);
    raise(signal);
  }
}

void onFault(int signal, siginfo_t *information, void * /*context*/) {
  const char *address = static_cast<const char *>(information->si_addr);
  if (signal == SIGSEGV && stackEnd != nullptr && address >= stackEnd &&
      address < stackEnd + guardSize) {
    writeAll(STDERR_FILENO, "hydlac: unknown: the limit of 256 MB of stack was reached\n");
    _exit(Unknown);
  }
  // GMP and FLINT abort when an allocation fails.
  if (errno == ENOMEM) {
    writeAll(STDERR_FILENO, "hydlac: unknown: out of memory\n");
    _exit(Unknown);
  }
  writeAll(STDERR_FILENO, "hydlac: internal error; please report it with the program\n");
  std::signal(signal, SIG_DFL);
  raise(signal);
}

void installHandlers() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Workers are waited for, whatever the parent of this process chose.
  std::signal(SIGCHLD, SIG_DFL);
  std::signal(SIGINT, onInterrupt);
  // Under `nohup`, a hang-up stays ignored.
  for (const int signal : {SIGTERM, SIGHUP})
    if (std::signal(signal, onInterrupt) == SIG_IGN)
      std::signal(signal, SIG_IGN);
  // The watchdog needs its timer, whatever the parent of this process blocked.
  sigset_t timer;
  sigemptyset(&timer);
  sigaddset(&timer, SIGALRM);
  sigprocmask(SIG_UNBLOCK, &timer, nullptr);

  static std::array<char, size_t{1} << 16> handlerStack;
  stack_t alternative{};
  alternative.ss_sp = handlerStack.data();
  alternative.ss_size = handlerStack.size();
  sigaltstack(&alternative, nullptr);
  struct sigaction action {};
  action.sa_sigaction = onFault;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  sigaction(SIGSEGV, &action, nullptr);
  sigaction(SIGABRT, &action, nullptr);
}

} // namespace

// A context, not a thread: a second thread makes every allocation and reference count atomic.
int runAsProcess(const std::function<int()> &work) {
  installHandlers();
  prepareHeap();
  errno = 0;
  void *stack = mmap(nullptr, stackSize, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
  if (stack == MAP_FAILED)
    return work();
  stackEnd = static_cast<char *>(stack);
  mprotect(stack, guardSize, PROT_NONE);
  currentWork = &work;

  ucontext_t caller{};
  ucontext_t callee{};
  getcontext(&callee);
  callee.uc_stack.ss_sp = stack;
  callee.uc_stack.ss_size = stackSize;
  callee.uc_link = &caller;
  makecontext(
      &callee, [] { currentResult = (*currentWork)(); }, 0);
  swapcontext(&caller, &callee);
  return currentResult;
}

} // namespace hydlac::driver
