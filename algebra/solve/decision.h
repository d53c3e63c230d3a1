#pragma once

#include "algebra/logic/conjunction.h"

namespace hydlac::algebra {

struct Decision {
  Truth answer = Truth::Unknown;
  /// A point that shows a Yes, if one is at hand. Symbols that it leaves out are 0.
  std::optional<Point> witness;
};

/// As `satisfiable`.
Decision decide(const Conjunction &problem, unsigned thoroughness);

/// By Z3's nlsat. What Z3 cannot express is relaxed, and a Yes is then checked exactly.
Decision decideByZ3(const Formula &formula, unsigned thoroughness);

/// The calls of Z3 so far in this process that it gave up on.
size_t unansweredSolverCalls();

/// By interval arithmetic on at most `budget` boxes. It suits any function, but cannot decide at a
/// tangency.
Decision decideByBoxes(const Conjunction &problem, size_t budget);

/// By a cylindrical covering with at most `budget` samples.
Decision decideByCovering(const Conjunction &problem, size_t budget);

} // namespace hydlac::algebra
