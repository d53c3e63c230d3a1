#pragma once

#include "algebra/logic/formula.h"
#include "algebra/number/complex.h"
#include "algebra/poly/univariate.h"

namespace hydlac::algebra::ode {

using Matrix = std::vector<std::vector<Expr>>;

/// det(s - matrix).
Polynomial characteristicPolynomial(const Matrix &matrix);

/// The entries of adj(s - matrix) * vector, as polynomials in s.
std::vector<Polynomial> adjugateTimes(const Matrix &matrix, const Polynomial &characteristic,
                                      const std::vector<Expr> &vector);

struct Eigenvalue {
  /// With an imaginary part, which then is not zero, it also stands for its conjugate.
  Complex value;
  size_t multiplicity = 1;
};

/// The distinct roots of a characteristic polynomial. Throws `Undecided` (NoClosedForm).
std::vector<Eigenvalue> eigenvalues(const Polynomial &characteristic, Decider &decider);

} // namespace hydlac::algebra::ode
