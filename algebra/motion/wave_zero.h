#pragma once

#include "algebra/motion/polynomial_zero.h"
#include "algebra/motion/waves.h"

namespace hydlac::algebra::motion {

/// The first zero after `after` of a sum of waves that is, but for a factor with no zero, a
/// polynomial in the time, in one exponential, or in the sine and cosine of one angle.
std::optional<Crossing> firstWaveZero(const Waves &waves, const Expr &after, Decider &decider);

} // namespace hydlac::algebra::motion
