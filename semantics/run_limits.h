#pragma once

#include "ir/results/trace.h"

namespace hydlac::semantics {

/// What an executor has found out about a phase that it has resolved.
struct PhaseFacts {
  /// From 1 along the path.
  size_t number = 0;
  bool failsAssertion = false;
  /// Nothing after the phase is within the time limit.
  bool isOutOfTime = false;
};

/// Why a path ends with a phase, or None. A failed assertion is reported before the time limit,
/// and that before the phase limit, which alone says that more could be seen.
ir::Ending endingOf(const PhaseFacts &phase, const ir::RunBound &bound);

/// For these two, `side` has the signs that a time less the time limit may have. A run goes on
/// wherever it may be within the limit.

/// True if no flow goes on from such a time.
constexpr bool isOutOfTime(algebra::SignSet side) {
  return !isWithin(algebra::SignSet::Negative, side);
}
/// True if an event at such a time is resolved.
constexpr bool admitsEvent(algebra::SignSet side, bool includesLastInstant) {
  return !isOutOfTime(side) || (includesLastInstant && isWithin(algebra::SignSet::Zero, side));
}

} // namespace hydlac::semantics
