#pragma once

#include "ir/results/trace.h"

#include <cmath>
#include <concepts>

namespace hydlac::semantics {

/// When a run is given up because its events pile up.
///
/// The instants of a path are taken in windows. If a window is shorter than the one before and next
/// to nothing beside the time so far, the windows are taken to go on shrinking at that rate. The
/// run is Zeno if they would end well before the time limit, or if they are too short for the
/// executor to find out. The rule only ever stops a run, so it may use doubles.

/// True if the instant numbered `phase` ends a window. A run with a phase limit ends anyway, and
/// has no windows.
bool endsZenoWindow(size_t phase, const ir::RunBound &bound);

/// Estimates at the end of a window.
struct ZenoWindow {
  double now = 0;
  double length = 0;
  double lengthBefore = 0;
  /// Up to the time limit.
  double timeLeft = HUGE_VAL;
  /// The share of `now` below which the executor does not follow windows; 0 if it is exact.
  double resolution = 0;
};
/// The time that the events approach, if the run is Zeno.
std::optional<double> accumulationPoint(const ZenoWindow &window);

/// `time` reads like `t = 7`.
std::string describeZeno(const std::string &time);

/// The windows of one path. Their lengths are far below the rounding error of a time in doubles,
/// so they are found in the executor's own `Time`.
template <class Time> class ZenoDetector {
public:
  ZenoDetector() = default;
  ZenoDetector(Time start, double resolution)
      : windowStart_(std::move(start)), resolution_(resolution) {}

  /// To be called where `endsZenoWindow`. Returns the accumulation point, if there is one.
  std::optional<double> endWindow(const Time &now, const std::optional<Time> &limit,
                                  llvm::function_ref<double(const Time &)> estimate) {
    const Time length = now - std::exchange(windowStart_, now);
    const std::optional<Time> before = std::exchange(lastLength_, length);
    if (!before)
      return std::nullopt;
    // A periodic run is spared the estimates, which may take a solver.
    if constexpr (std::equality_comparable<Time>)
      if (length == *before)
        return std::nullopt;
    return accumulationPoint({estimate(now), estimate(length), estimate(*before),
                              limit ? estimate(*limit - now) : HUGE_VAL, resolution_});
  }

private:
  Time windowStart_{};
  std::optional<Time> lastLength_;
  double resolution_ = 0;
};

} // namespace hydlac::semantics
