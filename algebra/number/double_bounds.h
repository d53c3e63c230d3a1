#pragma once

#include <algorithm>
#include <cmath>

namespace hydlac::algebra {

/// Doubles that are proved to hold a value; infinite where nothing is known. They may settle a
/// comparison only by being disjoint. The arithmetic is for finite bounds that do not overflow.
struct DoubleBounds {
  double lower;
  double upper;

  friend bool isZero(DoubleBounds x) { return x.lower == 0 && x.upper == 0; }
  friend DoubleBounds operator+(DoubleBounds a, DoubleBounds b) {
    return isZero(a) ? b : isZero(b) ? a : outward(a.lower + b.lower, a.upper + b.upper);
  }
  friend DoubleBounds operator-(DoubleBounds a, DoubleBounds b) {
    return a + DoubleBounds{-b.upper, -b.lower};
  }
  friend DoubleBounds operator*(DoubleBounds a, DoubleBounds b) {
    if (isZero(a) || isZero(b))
      return {0, 0};
    const auto [least, most] =
        std::minmax({a.lower * b.lower, a.lower * b.upper, a.upper * b.lower, a.upper * b.upper});
    return outward(least, most);
  }

  /// Moves each end outward by more than one rounding can have moved it inward.
  static DoubleBounds outward(double lower, double upper) {
    constexpr double slack = 0x1p-51;
    constexpr double tiny = 1e-300;
    return {lower - std::fabs(lower) * slack - tiny, upper + std::fabs(upper) * slack + tiny};
  }
};

} // namespace hydlac::algebra
