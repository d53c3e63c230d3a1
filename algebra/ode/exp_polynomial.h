#pragma once

#include "algebra/number/complex.h"
#include "algebra/poly/univariate.h"

namespace hydlac::algebra::ode {

using ComplexPolynomial = PolynomialOver<Complex>;

/// The real part of amplitude(x) * e^(rate * x + i * phase), where x is the elapsed time.
struct ExpTerm {
  /// Growth and angular frequency.
  Complex rate;
  Expr phase;
  ComplexPolynomial amplitude;

  [[nodiscard]] bool oscillates() const { return !rate.im.isZero(); }
};

/// A sum of waves: the functions that affine flows produce and accept as forcing. The waves
/// differ in rate or phase, no amplitude ends in zero, and one that does not oscillate is real with
/// no phase.
class ExpPolynomial {
public:
  /// Nothing if `value` is no such sum.
  static std::optional<ExpPolynomial> of(const Expr &value);

  void add(ExpTerm wave);
  [[nodiscard]] const std::vector<ExpTerm> &parts() const { return parts_; }
  [[nodiscard]] Expr toExpr() const;
  /// The same function of x - `origin`, with every phase folded into its amplitude.
  [[nodiscard]] ExpPolynomial startingAt(const Expr &origin) const;

private:
  [[nodiscard]] ExpPolynomial times(const ExpTerm &factor) const;

  std::vector<ExpTerm> parts_;
};

/// The largest g of which all `values` are integer multiples, with the sign of the first that is
/// not zero; nothing if their ratios are not rational or all are zero.
std::optional<Expr> commonMeasure(const std::vector<Expr> &values);

} // namespace hydlac::algebra::ode
