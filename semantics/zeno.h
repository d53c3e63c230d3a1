#pragma once

#include "ir/results/trace.h"

#include <cmath>
#include <concepts>

namespace hydlac::semantics {

/// When a run is given up because its events pile up.
///
/// The instants of a path are taken in windows. If a window is shorter than the one before and next
/// to nothing beside the time so far, the windows may go on shrinking at that rate. A burst of fast
/// events after a pause looks the same at first, so the run is Zeno only if several windows in a
/// row would end well before the time limit, or if they are too short for the executor to find
/// out. The rule only ever stops a run, so it may use doubles.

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
/// The time that the events approach, if this window looks like one of a Zeno run.
std::optional<double> accumulationPoint(const ZenoWindow &window);
/// Is that believed, when it is the last of `count` such windows in a row?
bool confirmsZeno(const ZenoWindow &window, size_t count);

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
    const size_t count = std::exchange(shrinkingWindows_, 0) + 1;
    if (!before)
      return std::nullopt;
    // A periodic run is spared the estimates, which may take a solver.
    if constexpr (std::equality_comparable<Time>)
      if (length == *before)
        return std::nullopt;
    const ZenoWindow window{estimate(now), estimate(length), estimate(*before),
                            limit ? estimate(*limit - now) : HUGE_VAL, resolution_};
    const std::optional<double> point = accumulationPoint(window);
    if (point)
      shrinkingWindows_ = count;
    return confirmsZeno(window, count) ? point : std::nullopt;
  }

private:
  Time windowStart_{};
  std::optional<Time> lastLength_;
  double resolution_ = 0;
  size_t shrinkingWindows_ = 0;
};

} // namespace hydlac::semantics
