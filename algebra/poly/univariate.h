#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::algebra::ode {

struct Complex {
  Expr re;
  Expr im;

  [[nodiscard]] bool isZero() const { return re.isZero() && im.isZero(); }
  [[nodiscard]] Complex conjugate() const { return {re, -im}; }
  friend bool operator==(const Complex &, const Complex &) = default;
  friend Complex operator+(const Complex &a, const Complex &b) {
    return {a.re + b.re, a.im + b.im};
  }
  friend Complex operator-(const Complex &a, const Complex &b) {
    return {a.re - b.re, a.im - b.im};
  }
  friend Complex operator*(const Complex &a, const Expr &b) { return {a.re * b, a.im * b}; }
};
Complex operator*(const Complex &a, const Complex &b);
Complex inverse(const Complex &value);

/// Coefficients by degree, constant first.
using Coefficients = std::vector<Expr>;
using ComplexCoefficients = std::vector<Complex>;

Expr valueAt(const Coefficients &polynomial, const Expr &point);
Coefficients derivativeOf(const Coefficients &polynomial);
/// The quotient by `x - root`.
Coefficients deflated(const Coefficients &polynomial, const Expr &root);
ComplexCoefficients product(const ComplexCoefficients &a, const ComplexCoefficients &b);

/// The coefficients of p(origin + x).
template <class Number>
std::vector<Number> shifted(std::vector<Number> polynomial, const Number &origin) {
  if (origin.isZero())
    return polynomial;
  for (size_t done = 0; done + 1 < polynomial.size(); ++done)
    for (size_t k = polynomial.size() - 1; k > done; --k)
      polynomial[k - 1] = polynomial[k - 1] + polynomial[k] * origin;
  return polynomial;
}

/// Factors of positive degree with their multiplicities, as far as `factor` finds them.
std::vector<std::pair<Coefficients, long>> factorsOf(const Coefficients &polynomial);

bool allConstant(const Coefficients &polynomial);

/// `decider.holds`, without troubling it about what is already settled.
bool ask(Decider &decider, const Formula &question);
inline bool ask(Decider &decider, const Expr &value, Relation relation) {
  return ask(decider, Formula::compare(value, relation));
}

} // namespace hydlac::algebra::ode
