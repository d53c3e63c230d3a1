#include "driver/parallel/workers.h"

#include "algebra/stop.h"
#include "driver/process/files.h"
#include "driver/process/watchdog.h"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <list>
#include <memory>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace hydlac::driver {
namespace {

using Cause = algebra::Stopped::Cause;

constexpr int timeoutSignal = SIGUSR2;
constexpr int pollMilliseconds = 20;

[[noreturn]] void fail(const std::string &reason) {
  throw algebra::Undecided(algebra::Undecided::Cause::Unsupported, reason);
}

void onStopSignal(int signal) {
  Watchdog::stop(signal == timeoutSignal ? Cause::Timeout : Cause::Interrupt);
}

constexpr int statusOfBug = 2;

/// Sends the result, or the reason why there is none.
[[noreturn]] void serve(int channel, const std::function<std::string()> &work) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::signal(SIGINT, onStopSignal);
  Watchdog::restartInWorker();
  const auto leave = [&](std::string_view message, int status) {
    const Watchdog::Waiting waiting;
    _exit(writeAll(channel, message) ? status : 1);
  };
  try {
    leave(work(), 0);
  } catch (const std::bad_alloc &) {
    leave("out of memory", 1);
  } catch (const std::runtime_error &error) {
    leave(error.what(), 1);
  } catch (const std::exception &error) {
    leave(error.what(), statusOfBug);
  }
  std::abort();
}

class Worker {
public:
  explicit Worker(const std::function<std::string()> &work) {
    std::array<int, 2> ends{-1, -1};
    if (pipe(ends.data()) == 0)
      process_ = fork();
    if (process_ == 0)
      serve(ends[1], work);
    const int error = errno;
    close(ends[1]);
    channel_ = ends[0];
    if (process_ < 0) {
      close(channel_);
      fail(std::string("cannot start a worker: ") + std::strerror(error));
    }
  }
  Worker(const Worker &) = delete;
  Worker &operator=(const Worker &) = delete;
  ~Worker() {
    send(SIGKILL);
    if (isRunning())
      reap();
  }

  [[nodiscard]] bool isRunning() const { return channel_ >= 0; }
  [[nodiscard]] int channel() const { return channel_; }
  std::string &bytes() { return bytes_; }

  void send(int signal) const {
    if (isRunning())
      kill(process_, signal);
  }

  void receive() {
    std::array<char, size_t{1} << 16> block;
    const ssize_t size = read(channel_, block.data(), block.size());
    if (size > 0)
      bytes_.append(block.data(), static_cast<size_t>(size));
    if (size > 0 || (size < 0 && errno == EINTR))
      return;
    const int status = reap();
    if (WIFSIGNALED(status))
      fail(std::string("a worker died: ") + strsignal(WTERMSIG(status)));
    if (WEXITSTATUS(status) == statusOfBug)
      throw algebra::InternalError(bytes_);
    if (status != 0)
      fail("a worker failed" + (bytes_.empty() ? "" : ": " + bytes_.substr(0, 400)));
  }

private:
  int reap() {
    close(channel_);
    channel_ = -1;
    int status = 0;
    while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
  }

  pid_t process_ = -1;
  int channel_ = -1;
  std::string bytes_;
};

/// The signal that passes this process's stop request on, or 0.
int stopSignal() {
  const std::optional<Cause> cause = algebra::stopRequested();
  return !cause ? 0 : cause == Cause::Timeout ? timeoutSignal : SIGINT;
}

void collect(std::list<Worker> &workers) {
  while (std::any_of(workers.begin(), workers.end(), std::mem_fn(&Worker::isRunning))) {
    std::vector<pollfd> channels;
    const int signal = stopSignal();
    for (const Worker &worker : workers) {
      channels.push_back({worker.channel(), POLLIN, 0});
      if (signal != 0)
        worker.send(signal);
    }
    poll(channels.data(), channels.size(), pollMilliseconds);
    auto channel = channels.begin();
    for (Worker &worker : workers)
      if ((channel++)->revents != 0)
        worker.receive();
  }
}

} // namespace

std::vector<std::string> runWorkers(unsigned count, const WorkerJob &work) {
  using Counter = std::atomic<size_t>;
  void *memory =
      mmap(nullptr, sizeof(Counter), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED)
    throw std::bad_alloc();
  const std::unique_ptr<Counter, void (*)(Counter *)> counter(
      new (memory) Counter(0), [](Counter *shared) { munmap(shared, sizeof(Counter)); });

  std::signal(timeoutSignal, onStopSignal);
  const Watchdog::Waiting waiting;
  std::list<Worker> workers;
  while (workers.size() < count)
    workers.emplace_back([&] { return work(*counter, workers.empty()); });
  collect(workers);
  std::vector<std::string> results;
  results.reserve(count);
  for (Worker &worker : workers)
    results.push_back(std::move(worker.bytes()));
  return results;
}

} // namespace hydlac::driver
