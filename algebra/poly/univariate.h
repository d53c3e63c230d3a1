#pragma once

#include "algebra/term/expr.h"

namespace hydlac::algebra {

/// A polynomial in one unknown: its coefficients by degree, constant first. The last ones may be
/// zero, since whether they are is often a question for a `Decider`; see `dropLeadingZeros`.
template <class Number> class PolynomialOver : private std::vector<Number> {
  using Coefficients = std::vector<Number>;

public:
  PolynomialOver() = default;
  PolynomialOver(std::initializer_list<Number> coefficients) : Coefficients(coefficients) {}
  explicit PolynomialOver(Coefficients coefficients) : Coefficients(std::move(coefficients)) {}
  /// With `count` coefficients that are all zero.
  static PolynomialOver zeros(size_t count) { return PolynomialOver(Coefficients(count)); }

  using Coefficients::operator[];
  using Coefficients::back;
  using Coefficients::begin;
  using Coefficients::empty;
  using Coefficients::end;
  using Coefficients::front;
  using Coefficients::pop_back;
  using Coefficients::push_back;
  using Coefficients::reserve;
  using Coefficients::resize;
  using Coefficients::size;
  [[nodiscard]] const Coefficients &coefficients() const { return *this; }
  /// That of the last coefficient. There is one.
  [[nodiscard]] size_t degree() const { return size() - 1; }

  /// Asks `isZero` about coefficients from the last one down, and drops them while it says yes.
  template <class IsZero> void dropLeadingZeros(const IsZero &isZero) {
    while (!empty() && isZero(back()))
      pop_back();
  }

  template <class Argument> [[nodiscard]] Number valueAt(const Argument &point) const {
    Number value;
    for (size_t k = size(); k-- > 0;) {
      value *= point;
      value += (*this)[k];
    }
    return value;
  }

  [[nodiscard]] PolynomialOver derivative() const {
    PolynomialOver result;
    for (size_t k = 1; k < size(); ++k)
      result.push_back((*this)[k] * Number(static_cast<int>(k)));
    return result;
  }

  /// p(origin + x).
  friend PolynomialOver shifted(PolynomialOver p, const Number &origin) {
    if (origin.isZero())
      return p;
    for (size_t done = 0; done + 1 < p.size(); ++done)
      for (size_t k = p.degree(); k > done; --k)
        p[k - 1] += p[k] * origin;
    return p;
  }

  friend PolynomialOver operator*(const PolynomialOver &a, const PolynomialOver &b) {
    if (a.empty() || b.empty())
      return {};
    PolynomialOver result = zeros(a.size() + b.size() - 1);
    for (size_t i = 0; i < a.size(); ++i)
      for (size_t j = 0; j < b.size(); ++j)
        result[i + j] += a[i] * b[j];
    return result;
  }

  /// Equality of form.
  friend bool operator==(const PolynomialOver &a, const PolynomialOver &b) {
    return a.coefficients() == b.coefficients();
  }
};

using Polynomial = PolynomialOver<Expr>;

/// Nothing if `unknown` occurs in the denominator or inside an atom.
std::optional<Polynomial> polynomialIn(const Expr &value, Symbol unknown);

bool hasConstantCoefficients(const Polynomial &p);
/// Drops the leading coefficients whose value is zero. All are constants. Throws `Undecided`.
void trimConstant(Polynomial &p);

/// The integral from 0.
Polynomial integral(const Polynomial &p);

/// Divides by the last coefficient, which is not zero.
Polynomial monic(Polynomial p);

/// Long division by a polynomial whose last coefficient is not zero. A remainder has fewer
/// coefficients than the divisor, but its last ones may be zero.
Polynomial quotient(Polynomial dividend, const Polynomial &divisor);
Polynomial remainder(Polynomial dividend, const Polynomial &divisor);

/// The mean of the complex roots: shifting by it clears the last coefficient but one.
Expr meanOfRoots(const Polynomial &p);
/// The greatest k for which `p` is, by its form, a polynomial in x^k.
size_t strideOf(const Polynomial &p);
/// The q for which q(x^stride) = p(x).
Polynomial contracted(const Polynomial &p, size_t stride);

/// Factors of positive degree with their multiplicities, as far as `factor` finds them. The
/// coefficients do not depend on the elapsed time.
std::vector<std::pair<Polynomial, long>> factorsOf(const Polynomial &p);

} // namespace hydlac::algebra
