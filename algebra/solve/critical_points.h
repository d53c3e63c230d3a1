#pragma once

#include "algebra/logic/interval_set.h"

namespace hydlac::algebra {

struct CriticalPoint {
  Mark at;
  /// The numerator is known to vanish here.
  bool isZero = false;
  /// The expression may be undefined or jump here.
  bool isEdge = false;
};

/// Ascending points that cut the closed hull of `within` into open intervals, on each of which
/// `value` keeps one sign or is undefined. `symbol` is its only symbol. Throws `Undecided` if such
/// a point has no closed form.
std::vector<CriticalPoint> criticalPoints(const Expr &value, Symbol symbol,
                                          const IntervalSet &within);

/// The part of `within` where `formula`, whose only symbol is `symbol`, holds. Throws `Undecided`.
IntervalSet solutionSet(const Formula &formula, Symbol symbol, const IntervalSet &within);

} // namespace hydlac::algebra
