#include "semantics/zeno.h"

namespace hydlac::semantics {
namespace {

/// Enough to even out a pattern of long and short intervals.
constexpr size_t instantsInAWindow = 24;
/// A window is next to nothing below this share of the time so far.
constexpr double tinyShare = 1e-7;
/// The time limit is well after the events if it is this many times further off than their end.
constexpr double limitMargin = 1000;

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
  if (ratio < 1 && (endsInTime || window.length < window.resolution * window.now))
    return window.now + rest;
  return std::nullopt;
}

std::string describeZeno(const std::string &time) {
  return "Zeno behaviour: events pile up near " + time;
}

} // namespace hydlac::semantics
