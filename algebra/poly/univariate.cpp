#include "algebra/poly/univariate.h"

#include "algebra/number/numeric.h"
#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

#include <numeric>

namespace hydlac::algebra {
namespace {

/// Leaves the remainder in the coefficients below the divisor's degree, and the quotient in the
/// others.
void divideInPlace(Polynomial &dividend, const Polynomial &divisor) {
  HYDLAC_ASSERT(!divisor.empty(), "a divisor is not zero");
  const size_t degree = divisor.degree();
  for (size_t top = dividend.size(); top-- > degree;) {
    checkInterrupt();
    dividend[top] /= divisor.back();
    for (size_t k = 0; k < degree; ++k)
      dividend[top - degree + k] -= dividend[top] * divisor[k];
  }
}

} // namespace

std::optional<Polynomial> polynomialIn(const Expr &value, Symbol unknown) {
  std::optional<std::vector<Expr>> coefficients = value.coefficientsIn(unknown);
  if (!coefficients)
    return std::nullopt;
  return Polynomial(std::move(*coefficients));
}

bool hasConstantCoefficients(const Polynomial &p) {
  return llvm::all_of(p, [](const Expr &coefficient) { return coefficient.isConstant(); });
}

void trimConstant(Polynomial &p) {
  p.dropLeadingZeros([](const Expr &coefficient) { return sign(coefficient) == 0; });
}

Polynomial integral(const Polynomial &p) {
  Polynomial result = Polynomial::zeros(p.size() + 1);
  for (size_t k = 1; k < result.size(); ++k)
    result[k] = p[k - 1] * Rational(1, static_cast<long>(k));
  return result;
}

Polynomial monic(Polynomial p) {
  const Expr scale = 1 / p.back();
  for (Expr &coefficient : p)
    coefficient *= scale;
  p.back() = 1;
  return p;
}

Polynomial quotient(Polynomial dividend, const Polynomial &divisor) {
  divideInPlace(dividend, divisor);
  const auto below = static_cast<ptrdiff_t>(std::min(dividend.size(), divisor.degree()));
  std::rotate(dividend.begin(), dividend.begin() + below, dividend.end());
  dividend.resize(dividend.size() - static_cast<size_t>(below));
  return dividend;
}

Polynomial remainder(Polynomial dividend, const Polynomial &divisor) {
  divideInPlace(dividend, divisor);
  dividend.resize(std::min(dividend.size(), divisor.degree()));
  return dividend;
}

Expr meanOfRoots(const Polynomial &p) {
  return -p[p.degree() - 1] / (p.back() * static_cast<long>(p.degree()));
}

size_t strideOf(const Polynomial &p) {
  size_t stride = 0;
  for (size_t k = 1; k < p.size(); ++k)
    if (!p[k].isZero())
      stride = std::gcd(stride, k);
  return stride;
}

Polynomial contracted(const Polynomial &p, size_t stride) {
  Polynomial result;
  for (size_t k = 0; k < p.size(); k += stride)
    result.push_back(p[k]);
  return result;
}

std::vector<std::pair<Polynomial, long>> factorsOf(const Polynomial &p) {
  const Symbol unknown = Symbol::elapsed();
  std::vector<std::pair<Polynomial, long>> factors;
  for (const auto &[part, multiplicity] : factor(p.valueAt(Expr(unknown))).factors)
    if (part.dependsOn(unknown))
      factors.emplace_back(polynomialIn(part, unknown).value(), multiplicity);
  return factors;
}

} // namespace hydlac::algebra
