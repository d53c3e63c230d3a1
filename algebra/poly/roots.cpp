// Real roots of polynomials with constant coefficients.

#include "algebra/budgets.h"
#include "algebra/number/flint.h"
#include "algebra/number/numeric.h"
#include "algebra/poly/univariate.h"
#include "algebra/stop.h"
#include "algebra/term/expr_data.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>

namespace hydlac::algebra {
namespace {

Polynomial squareFreePart(const Polynomial &polynomial) {
  Polynomial a = polynomial;
  Polynomial b = polynomial.derivative();
  while (!b.empty()) {
    b = monic(std::move(b));
    a = remainder(std::move(a), b);
    trimConstant(a);
    std::swap(a, b);
  }
  return quotient(polynomial, a);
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
  const size_t stride = strideOf(polynomial);
  if (polynomial.degree() / stride > 2)
    return std::nullopt;
  std::vector<Expr> roots;
  for (const Expr &power : rootsOfMonic(contracted(polynomial, stride))) {
    const int side = sign(power);
    if (side < 0 && stride % 2 == 0)
      continue;
    roots.push_back(side * pow(side * power, Rational(1, static_cast<long>(stride))));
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
    count = countSimpleRoots(polynomial, budgets::rootIsolationBits);
  }
  if (!count)
    throw Undecided(Undecided::Cause::Sign, "the roots of a polynomial cannot be told apart");
  std::vector<Expr> roots;
  for (unsigned index = 1; index <= *count; ++index)
    roots.emplace_back(Atom(makeRootAtom(polynomial.coefficients(), index)));
  return roots;
}

} // namespace

std::vector<Expr> realRoots(const std::vector<Expr> &coefficients) {
  Polynomial polynomial(coefficients);
  trimConstant(polynomial);
  std::vector<Expr> roots;
  const auto addRootsOf = [&](Polynomial part) {
    trimConstant(part);
    if (part.size() > 1)
      llvm::append_range(roots, rootsOfMonic(monic(std::move(part))));
  };
  if (polynomial.size() <= 3)
    addRootsOf(std::move(polynomial));
  else
    for (auto &part : factorsOf(polynomial))
      addRootsOf(std::move(part.first));
  std::stable_sort(roots.begin(), roots.end(),
                   [](const Expr &a, const Expr &b) { return sign(a - b) < 0; });
  const auto same = [](const Expr &a, const Expr &b) { return sign(a - b) == 0; };
  roots.erase(std::unique(roots.begin(), roots.end(), same), roots.end());
  return roots;
}

Expr root(const std::vector<Expr> &coefficients, unsigned index) {
  Polynomial polynomial(coefficients);
  if (hasConstantCoefficients(polynomial)) {
    const std::vector<Expr> roots = realRoots(coefficients);
    if (index == 0 || index > roots.size())
      throw DomainError("a polynomial has fewer real roots than the one asked for");
    return roots[index - 1];
  }
  polynomial = monic(std::move(polynomial));
  return polynomial.size() == 2 ? -polynomial[0]
                                : Expr(Atom(makeRootAtom(polynomial.coefficients(), index)));
}

} // namespace hydlac::algebra
