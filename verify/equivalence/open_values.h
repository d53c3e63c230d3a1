// Compares the values of two phases where they are not all determined.
#pragma once

#include "verify/equivalence/recorded_run.h"

namespace hydlac::verify {

struct PhaseValues {
  const std::vector<ir::Binding> &bindings;
  const OpenValues &open;
};

/// A variable that must have a value in both phases and has one in just one; else empty.
ir::Symbol loneVariable(const PhaseValues &a, const PhaseValues &b, bool isAtTimeZero);

struct Excess {
  /// Over the open values of both phases, parameters and `t`.
  ir::Formula condition;
  /// If false, the other phase has unknowns of its own, and `condition` may hold in more places.
  bool isExact = true;
  /// One that it is about.
  ir::Symbol variable;
};

/// Where `own` allows values that `other` does not, apart from those that are exact in both.
Excess excessOf(const PhaseValues &own, const PhaseValues &other);

} // namespace hydlac::verify
