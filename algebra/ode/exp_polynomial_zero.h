#pragma once

#include "algebra/ode/exp_polynomial.h"
#include "algebra/ode/polynomial_zero.h"

namespace hydlac::algebra::ode {

/// The first zero after `after` of a sum of waves that is, but for a factor with no zero, a
/// polynomial in the time, in one exponential, or in the sine and cosine of one angle.
std::optional<Crossing> firstWaveZero(const ExpPolynomial &waves, const Expr &after,
                                      Decider &decider);

} // namespace hydlac::algebra::ode
