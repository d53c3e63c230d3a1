#pragma once

#include "algebra/ode/eigenvalues.h"
#include "algebra/ode/exp_polynomial.h"

namespace hydlac::algebra::ode {

/// The solution of y' = matrix * y + forcing, y(0) = start, in the elapsed time.
std::vector<Expr> solveLinearSystem(const Matrix &matrix, const std::vector<ExpPolynomial> &forcing,
                                    std::vector<Expr> start, Decider &decider);

/// The integral from 0 to the elapsed time; nothing unless `rate` is a sum of waves.
std::optional<Expr> integralOf(const Expr &rate, Decider &decider);

} // namespace hydlac::algebra::ode
