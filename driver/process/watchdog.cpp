#include "driver/process/watchdog.h"

#include "algebra/stop.h"
#include "driver/driver.h"
#include "driver/process/files.h"
#include "driver/process/heap.h"
#include "driver/process/understudy.h"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <csignal>
#include <sys/time.h>
#include <unistd.h>

namespace hydlac::driver {
namespace {

using Cause = algebra::Stopped::Cause;
using Clock = std::chrono::steady_clock;

// Periods are counted in ticks, so they stretch when the process is kept from running.
constexpr long ticksPerSecond = 50;
constexpr long graceTicks = ticksPerSecond;
/// Work that passes no safe point for this long after a request is stuck.
constexpr long stuckTicks = ticksPerSecond / 2;

struct State {
  std::atomic<bool> isWatching = false;
  bool ownsProcess = false;
  bool hasTimeLimit = false;
  std::atomic<Clock::time_point> deadline = Clock::time_point::max();
  std::atomic<long> tick = 0;

  std::atomic<bool> isStopped = false;
  std::atomic<Cause> cause = Cause::Interrupt;
  std::atomic<long> stopTick = 0;
  std::atomic<size_t> workAtRequest = 0;
  std::atomic<long> ticksWithdrawn = 0;
  std::atomic<long> ticksIgnored = 0;
  std::atomic<bool> isHeld = false;
  std::atomic<bool> isWaiting = false;
  std::atomic<bool> isShielded = false;
  std::atomic<double> graceShare = 0;

  Understudy understudy;
  std::atomic<long> renewalTick = 0;
  long firstRenewalTick = 1;
  /// In an understudy that is catching up: when it is stopped wherever it has got to. Else 0.
  std::atomic<long> replayEndTick = 0;
} state;

void setTimer(bool isOn) {
  const timeval period{0, isOn ? 1'000'000 / ticksPerSecond : 0};
  const itimerval timer{period, period};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

/// A copy costs time in proportion to the memory in use, so a long run makes them less often.
long ticksBetweenRenewals() { return std::max(ticksPerSecond / 2, state.tick / 16); }

/// Each page that is written after a copy is made costs a fault, which a large program has to earn.
long ticksBeforeFirstCopy() {
  constexpr size_t bytesPerTick = size_t{4} << 20;
  return std::clamp(static_cast<long>(heapInUse() / bytesPerTick), 1L, ticksBetweenRenewals());
}

bool mayHaveUnderstudy() {
  return state.ownsProcess && !state.isHeld && !state.isWaiting && state.replayEndTick == 0;
}

void renewUnderstudy();

void renewAtSafePoint() {
  if (mayHaveUnderstudy())
    algebra::callAtSafePoint(0, renewUnderstudy);
}

void request() {
  state.replayEndTick = 0;
  state.ticksWithdrawn = 0;
  state.ticksIgnored = 0;
  state.workAtRequest = algebra::countedWork();
  algebra::requestStop(state.cause);
  // An older understudy would run past the point at which this request is met.
  renewAtSafePoint();
}

void endReplay() {
  request();
  renewUnderstudy();
}

void takeOver(const Understudy::Cue &cue) {
  state.isStopped = true;
  state.cause = cue.cause;
  state.tick = cue.tick;
  state.stopTick = cue.stopTick;
  state.replayEndTick = cue.tick + graceTicks + ticksBetweenRenewals();
  setTimer(true);
  if (algebra::countedWork() < cue.work)
    algebra::callAtSafePoint(cue.work, endReplay);
  else
    endReplay();
}

void renewUnderstudy() {
  if (!mayHaveUnderstudy())
    return;
  state.renewalTick = state.tick + ticksBetweenRenewals();
  if (const std::optional<Understudy::Cue> cue = state.understudy.renew())
    takeOver(*cue);
}

[[noreturn]] void giveUp() {
  writeAll(STDERR_FILENO, state.cause == Cause::Timeout
                              ? "hydlac: unknown: the time limit ran out\n"
                              : "hydlac: unknown: interrupted\n");
  _exit(Unknown);
}

void superviseStop() {
  const long worked = state.stopTick;
  if (state.tick > 20 * graceTicks + 12 * worked)
    giveUp();
  if (state.isShielded)
    return;
  if (state.replayEndTick != 0) {
    if (state.tick >= state.replayEndTick)
      request();
  } else if (algebra::stopRequested() != state.cause) {
    if (++state.ticksWithdrawn >=
        std::max(graceTicks, std::lround(state.graceShare * static_cast<double>(worked))))
      request();
  } else if (!state.isWaiting && algebra::countedWork() == state.workAtRequest &&
             ++state.ticksIgnored >= stuckTicks) {
    state.understudy.handOver({state.workAtRequest, state.cause, state.tick, worked});
    giveUp();
  }
}

void onTick(int /*signal*/) {
  if (!state.isWatching)
    return;
  const int error = errno;
  ++state.tick;
  if (state.isStopped)
    superviseStop();
  else if (Clock::now() >= state.deadline.load())
    Watchdog::stop(Cause::Timeout);
  if (state.tick >= state.renewalTick)
    renewAtSafePoint();
  errno = error;
}

/// A short command that has no time limit is spared the copy.
void renewIfWorthwhile() {
  if (state.hasTimeLimit || state.tick >= state.firstRenewalTick)
    renewAtSafePoint();
}

} // namespace

Watchdog::Watchdog(std::optional<double> timeLimit, bool ownsProcess) {
  constexpr double longestLimit = 1e9;
  state.ownsProcess = ownsProcess;
  state.hasTimeLimit = timeLimit.has_value();
  state.deadline =
      Clock::now() + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(
                         std::min(timeLimit.value_or(longestLimit), longestLimit)));
  state.tick = 0;
  state.renewalTick = 0;
  state.firstRenewalTick = 1;
  state.graceShare = 0;
  state.isHeld = true;
  state.ticksWithdrawn = 0;
  state.isWatching = ownsProcess || timeLimit;
  if (state.isWatching) {
    std::signal(SIGALRM, onTick);
    setTimer(true);
  }
}

Watchdog::~Watchdog() {
  if (state.isWatching.exchange(false))
    setTimer(false);
  state.ownsProcess = false;
  state.understudy.dismiss();
  if (state.isStopped.exchange(false))
    algebra::clearStopRequest();
}

void Watchdog::stop(Cause cause) {
  if (state.isStopped.exchange(true))
    return;
  state.cause = cause;
  state.stopTick = state.tick.load();
  if (!state.isHeld && !state.isShielded)
    request();
}

void Watchdog::releaseRequests() {
  if (!state.isHeld.exchange(false))
    return;
  if (!state.hasTimeLimit)
    state.renewalTick = state.firstRenewalTick = ticksBeforeFirstCopy();
  if (state.isStopped)
    request();
  renewIfWorthwhile();
}

void Watchdog::withdrawRequest(double share) {
  state.graceShare = share;
  state.ticksWithdrawn = 0;
  algebra::clearStopRequest();
}

void Watchdog::beforeSideEffect() {
  state.understudy.dismiss();
  renewIfWorthwhile();
}

void Watchdog::restartInWorker() {
  state.deadline = Clock::time_point::max();
  state.isWaiting = false;
  setTimer(state.isWatching);
  renewIfWorthwhile();
}

Watchdog::Waiting::Waiting() {
  state.isWaiting = true;
  state.understudy.dismiss();
  // An understudy that gets this far is past the point that it was to be stopped at.
  if (state.replayEndTick != 0)
    request();
}

Watchdog::Waiting::~Waiting() {
  state.ticksIgnored = 0;
  state.isWaiting = false;
  renewIfWorthwhile();
}

Watchdog::Shield::Shield() {
  state.isShielded = true;
  withdrawRequest();
}

Watchdog::Shield::~Shield() {
  state.isShielded = false;
  if (state.isStopped)
    request();
}

} // namespace hydlac::driver
