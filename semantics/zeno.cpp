#include "semantics/zeno.h"

namespace hydlac::semantics {
namespace {

/// Enough to even out a pattern of long and short intervals.
constexpr size_t instantsInAWindow = 24;
/// A window is next to nothing below this share of the time so far.
constexpr double tinyShare = 1e-7;
/// The time limit is well after the events if it is this many times further off than their end.
constexpr double limitMargin = 1000;
/// A steady burst makes up to two windows shrink: the one in which it begins, and the next.
constexpr size_t windowsThatConfirm = 3;

bool isBelowResolution(const ZenoWindow &window) {
  return window.length < window.resolution * window.now;
}

} // namespace

bool endsZenoWindow(size_t phase, const ir::RunBound &bound) {
  return !bound.phases && (phase + 1) % (2 * instantsInAWindow) == 0;
}

std::optional<double> accumulationPoint(const ZenoWindow &window) {
  // At a finite precision, the clock of a Zeno run comes to a stand.
  const double ratio = window.length <= 0 ? 0 : window.length / window.lengthBefore;
  const double rest = window.length * ratio / (1 - ratio);
  const bool endsInTime =
      window.length < tinyShare * window.now && window.timeLeft > limitMargin * rest;
  if (ratio < 1 && (endsInTime || isBelowResolution(window)))
    return window.now + rest;
  return std::nullopt;
}

bool confirmsZeno(const ZenoWindow &window, size_t count) {
  return count >= windowsThatConfirm || window.length <= 0 || isBelowResolution(window);
}

std::string describeZeno(const std::string &time) {
  return "Zeno behaviour: events pile up near " + time;
}

} // namespace hydlac::semantics
