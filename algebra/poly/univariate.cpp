#include "algebra/poly/univariate.h"

#include <algorithm>

namespace hydlac::algebra::ode {

Complex operator*(const Complex &a, const Complex &b) {
  if (b.im.isZero())
    return a * b.re;
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

Complex inverse(const Complex &value) {
  if (value.im.isZero())
    return {1 / value.re, {}};
  if (value.re.isZero())
    return {{}, -1 / value.im};
  return value.conjugate() * (1 / (value.re * value.re + value.im * value.im));
}

Expr valueAt(const Coefficients &polynomial, const Expr &point) {
  if (point.isZero() && !polynomial.empty())
    return polynomial.front();
  Expr value;
  for (size_t k = polynomial.size(); k-- > 0;)
    value = value * point + polynomial[k];
  return value;
}

Coefficients derivativeOf(const Coefficients &polynomial) {
  Coefficients result;
  for (size_t k = 1; k < polynomial.size(); ++k)
    result.push_back(polynomial[k] * static_cast<long>(k));
  return result;
}

Coefficients deflated(const Coefficients &polynomial, const Expr &root) {
  Coefficients quotient(polynomial.begin() + 1, polynomial.end());
  for (size_t k = quotient.size(); k-- > 1;)
    quotient[k - 1] += quotient[k] * root;
  return quotient;
}

ComplexCoefficients product(const ComplexCoefficients &a, const ComplexCoefficients &b) {
  if (a.empty() || b.empty())
    return {};
  ComplexCoefficients result(a.size() + b.size() - 1);
  for (size_t i = 0; i < a.size(); ++i)
    for (size_t j = 0; j < b.size(); ++j)
      result[i + j] = result[i + j] + a[i] * b[j];
  return result;
}

std::vector<std::pair<Coefficients, long>> factorsOf(const Coefficients &polynomial) {
  const Symbol unknown = Symbol::elapsed();
  std::vector<std::pair<Coefficients, long>> factors;
  for (const auto &[part, multiplicity] : factor(valueAt(polynomial, unknown)).factors)
    if (part.dependsOn(unknown))
      factors.emplace_back(part.coefficientsIn(unknown).value(), multiplicity);
  return factors;
}

bool allConstant(const Coefficients &polynomial) {
  return std::all_of(polynomial.begin(), polynomial.end(),
                     [](const Expr &coefficient) { return coefficient.isConstant(); });
}

bool ask(Decider &decider, const Formula &question) {
  return question.isTrue() || (!question.isFalse() && decider.holds(question));
}

} // namespace hydlac::algebra::ode
