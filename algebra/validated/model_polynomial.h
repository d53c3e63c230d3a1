#pragma once

#include "algebra/poly/univariate.h"
#include "algebra/validated/taylor_model.h"

namespace hydlac::algebra {

/// A function of one real, enclosed by a polynomial with Taylor models as coefficients. The last
/// coefficient may stand for Lagrange's remainder; the derivatives then enclose the function's too.
class ModelPolynomial {
public:
  ModelPolynomial() = default;
  /// Constant first.
  explicit ModelPolynomial(std::vector<TaylorModel> coefficients);

  /// With no exact zeros at the end.
  [[nodiscard]] const std::vector<TaylorModel> &coefficients() const { return coefficients_; }
  [[nodiscard]] TaylorModel at(const TaylorModel &point) const;
  [[nodiscard]] Ball rangeOver(const Ball &from, const Ball &to) const;
  /// The signs of `rangeOver`, often with less work.
  [[nodiscard]] SignSet signsOver(double from, double to) const;
  /// The signs that it may take at positive arguments, by those of its coefficients.
  [[nodiscard]] SignSet signsForEver() const;

  [[nodiscard]] ModelPolynomial derivative() const;
  /// Leaves out the first `count` terms and divides by the power that the rest have in common.
  [[nodiscard]] ModelPolynomial withoutLowTerms(size_t count) const;
  /// x -> p(factor * x).
  [[nodiscard]] ModelPolynomial rescaled(const TaylorModel &factor) const;

  /// A zero that is known to lie in `bracket`, as a function of the parameters, by interval Newton
  /// steps. Nothing unless the derivative is proved not to vanish there.
  [[nodiscard]] std::optional<TaylorModel> zeroIn(const Ball &bracket) const;

private:
  std::vector<TaylorModel> coefficients_;
  PolynomialOver<Ball> ranges_;
};

} // namespace hydlac::algebra
