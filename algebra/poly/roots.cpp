// Real roots of polynomials with constant coefficients.

#include "algebra/number/flint.h"
#include "algebra/number/numeric.h"
#include "algebra/stop.h"
#include "algebra/term/expr_data.h"

#include <algorithm>

namespace hydlac::algebra {
namespace {

using Polynomial = std::vector<Expr>;

constexpr long maxIsolationPrecision = 1L << 14;

void trim(Polynomial &polynomial) {
  while (!polynomial.empty() && sign(polynomial.back()) == 0)
    polynomial.pop_back();
}

Polynomial monic(Polynomial polynomial) {
  const Expr scale = 1 / polynomial.back();
  for (Expr &coefficient : polynomial)
    coefficient *= scale;
  polynomial.back() = 1;
  return polynomial;
}

/// Returns the quotient and leaves the remainder in `dividend`. `divisor` is monic.
Polynomial divide(Polynomial &dividend, const Polynomial &divisor) {
  Polynomial quotient(dividend.size() + 1 - divisor.size());
  for (size_t shift = quotient.size(); shift-- > 0;) {
    checkInterrupt();
    quotient[shift] = dividend.back();
    dividend.pop_back();
    for (size_t i = 0; i + 1 < divisor.size(); ++i)
      dividend[shift + i] -= quotient[shift] * divisor[i];
  }
  trim(dividend);
  return quotient;
}

Polynomial squareFreePart(Polynomial polynomial) {
  Polynomial a = polynomial;
  Polynomial b;
  for (size_t degree = 1; degree < a.size(); ++degree)
    b.push_back(a[degree] * static_cast<long>(degree));
  while (!b.empty()) {
    b = monic(std::move(b));
    divide(a, b);
    std::swap(a, b);
  }
  return divide(polynomial, a);
}

std::optional<size_t> countSimpleRoots(const Polynomial &polynomial, long maxPrecision) {
  for (long precision = 128; precision <= maxPrecision; precision *= 2) {
    checkInterrupt();
    std::vector<ScopedArb> balls(polynomial.size());
    for (size_t i = 0; i < balls.size(); ++i)
      toArb(balls[i], polynomial[i], precision);
    if (const auto roots = isolateRealRoots(balls, precision))
      return roots->size();
  }
  return std::nullopt;
}

std::vector<Expr> rootsOfMonic(const Polynomial &polynomial);

/// Roots of a polynomial in x^stride, as radicals of those of the polynomial in that power.
std::optional<std::vector<Expr>> rootsByRadicals(const Polynomial &polynomial) {
  Rational common;
  for (size_t degree = 1; degree < polynomial.size(); ++degree)
    if (!polynomial[degree].isZero())
      common = gcd(common, static_cast<long>(degree));
  const auto stride = static_cast<size_t>(*common.toLong());
  if ((polynomial.size() - 1) / stride > 2)
    return std::nullopt;
  Polynomial inner;
  for (size_t degree = 0; degree < polynomial.size(); degree += stride)
    inner.push_back(polynomial[degree]);
  std::vector<Expr> roots;
  for (const Expr &power : rootsOfMonic(inner)) {
    const int side = sign(power);
    if (side < 0 && stride % 2 == 0)
      continue;
    roots.push_back(side * pow(side * power, 1 / common));
    if (side > 0 && stride % 2 == 0)
      roots.push_back(-roots.back());
  }
  return roots;
}

/// In any order.
std::vector<Expr> rootsOfMonic(const Polynomial &polynomial) {
  if (polynomial.size() == 2)
    return {-polynomial[0]};
  if (polynomial.size() == 3) {
    const Expr middle = -polynomial[1] / 2;
    const Expr discriminant = middle * middle - polynomial[0];
    const int side = sign(discriminant);
    if (side <= 0)
      return side == 0 ? std::vector{middle} : std::vector<Expr>();
    const Expr distance = sqrt(discriminant);
    return {middle - distance, middle + distance};
  }
  if (auto roots = rootsByRadicals(polynomial))
    return *roots;
  std::optional<size_t> count = countSimpleRoots(polynomial, 512);
  if (!count) {
    const Polynomial simple = squareFreePart(polynomial);
    if (simple.size() < polynomial.size())
      return rootsOfMonic(simple);
    count = countSimpleRoots(polynomial, maxIsolationPrecision);
  }
  if (!count)
    throw Undecided(Undecided::Cause::Sign, "the roots of a polynomial cannot be told apart");
  std::vector<Expr> roots;
  for (unsigned index = 1; index <= *count; ++index)
    roots.emplace_back(Atom(makeRootAtom(polynomial, index)));
  return roots;
}

std::vector<Polynomial> factorsOf(const Polynomial &polynomial) {
  if (polynomial.size() <= 3)
    return {polynomial};
  const Symbol unknown = Symbol::auxiliary("#");
  Expr whole;
  for (size_t degree = polynomial.size(); degree-- > 0;)
    whole = whole * unknown + polynomial[degree];
  std::vector<Polynomial> factors;
  for (const auto &part : factor(whole.numerator()).factors)
    factors.push_back(*part.first.coefficientsIn(unknown));
  return factors;
}

} // namespace

std::vector<Expr> realRoots(const std::vector<Expr> &coefficients) {
  Polynomial polynomial = coefficients;
  trim(polynomial);
  std::vector<Expr> roots;
  for (Polynomial &part : factorsOf(polynomial)) {
    trim(part);
    if (part.size() > 1)
      for (Expr &value : rootsOfMonic(monic(std::move(part))))
        roots.push_back(std::move(value));
  }
  std::stable_sort(roots.begin(), roots.end(),
                   [](const Expr &a, const Expr &b) { return sign(a - b) < 0; });
  const auto same = [](const Expr &a, const Expr &b) { return sign(a - b) == 0; };
  roots.erase(std::unique(roots.begin(), roots.end(), same), roots.end());
  return roots;
}

Expr root(const std::vector<Expr> &coefficients, unsigned index) {
  const auto constant = [](const Expr &value) { return value.isConstant(); };
  if (std::all_of(coefficients.begin(), coefficients.end(), constant)) {
    const std::vector<Expr> roots = realRoots(coefficients);
    if (index == 0 || index > roots.size())
      throw DomainError("a polynomial has fewer real roots than the one asked for");
    return roots[index - 1];
  }
  const Polynomial polynomial = monic(coefficients);
  return polynomial.size() == 2 ? -polynomial[0] : Expr(Atom(makeRootAtom(polynomial, index)));
}

} // namespace hydlac::algebra
