#pragma once

#include "verify/run/executor.h"

namespace hydlac::verify {

/// A condition on a program's variables, read in one phase.
struct Reading {
  Reading(const ir::Formula &condition, const PhaseView &phase);

  /// Over parameters and `Symbol::elapsed()`. Comparisons on a value that is absent are false.
  ir::Formula sure;
  /// A variable that the condition needs and that has no value throughout the interval, if any.
  ir::Symbol undetermined;
  /// With `undetermined`: the condition where such comparisons are true, and the condition over
  /// the absent variables themselves, with the bounds that the program puts on them.
  ir::Formula possible;
  ir::Formula bounded;
};

} // namespace hydlac::verify
