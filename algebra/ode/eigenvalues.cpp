#include "algebra/ode/eigenvalues.h"

#include "algebra/budgets.h"
#include "algebra/stop.h"

#include <algorithm>

namespace hydlac::algebra::ode {
namespace {

std::vector<Expr> times(const Matrix &matrix, const std::vector<Expr> &vector) {
  std::vector<Expr> result(vector.size());
  for (size_t i = 0; i < vector.size(); ++i)
    for (size_t j = 0; j < vector.size(); ++j)
      result[i] += matrix[i][j] * vector[j];
  return result;
}

/// Roots with repeats; one entry stands for each conjugate pair.
using Roots = std::vector<Complex>;

/// Adds the solutions s of (s - centre)^2 = square, and those for the conjugate of `square`.
void addSquareRoots(const Expr &centre, const Complex &square, Decider &decider, Roots &roots) {
  Complex offset;
  if (!square.im.isZero()) {
    const Expr size = sqrt(square.re * square.re + square.im * square.im);
    offset.re = sqrt((size + square.re) / 2);
    offset.im = square.im / (2 * offset.re);
  } else if (const int sign = decider.signOf(square.re); sign < 0) {
    roots.push_back({centre, sqrtUpToSign(-square.re)});
    return;
  } else if (sign > 0) {
    offset.re = sqrtUpToSign(square.re);
  }
  roots.push_back({centre - offset.re, offset.im});
  roots.push_back({centre + offset.re, offset.im});
}

Roots rootsOf(const Polynomial &polynomial, Decider &decider);

/// The roots of a polynomial that is even about their mean, as every quadratic is.
std::optional<Roots> symmetricRoots(const Polynomial &polynomial, Decider &decider) {
  const Expr centre = meanOfRoots(polynomial);
  const Polynomial centred = shifted(polynomial, centre);
  if (strideOf(centred) % 2 != 0)
    return std::nullopt;
  Roots roots;
  for (const Complex &square : rootsOf(contracted(centred, 2), decider))
    addSquareRoots(centre, square, decider, roots);
  return roots;
}

Roots rootsOf(const Polynomial &polynomial, Decider &decider) {
  if (polynomial.size() == 2)
    return {{-polynomial[0] / polynomial[1], {}}};
  if (auto roots = symmetricRoots(polynomial, decider))
    return *roots;
  if (polynomial.degree() > budgets::maxEigenvalueDegree || !hasConstantCoefficients(polynomial))
    throw Undecided(Undecided::Cause::NoClosedForm,
                    "the eigenvalues of the flow have no closed form");
  const Expr real = realRoots(polynomial.coefficients()).front();
  Roots roots = rootsOf(quotient(polynomial, {-real, 1}), decider);
  roots.push_back({real, {}});
  return roots;
}

bool coincide(const Complex &a, const Complex &b, Decider &decider) {
  if (a.im.isZero() != b.im.isZero())
    return false;
  const auto equal = [](const Expr &x, const Expr &y) {
    return Formula::compare(x, Relation::Equal, y);
  };
  return ask(decider, equal(a.re, b.re) && (equal(a.im, b.im) || equal(a.im, -b.im)));
}

} // namespace

// By Faddeev and LeVerrier, who divide by integers only, so that no pivot splits a case.
Polynomial characteristicPolynomial(const Matrix &matrix) {
  const size_t size = matrix.size();
  Polynomial result = Polynomial::zeros(size + 1);
  result[size] = 1;
  Matrix columns(size, std::vector<Expr>(size));
  for (size_t k = 1; k <= size; ++k) {
    checkInterrupt();
    Expr trace;
    for (size_t j = 0; j < size; ++j) {
      columns[j][j] += result[size - k + 1];
      columns[j] = times(matrix, columns[j]);
      trace += columns[j][j];
    }
    result[size - k] = -trace / static_cast<long>(k);
  }
  return result;
}

std::vector<Polynomial> adjugateTimes(const Matrix &matrix, const Polynomial &characteristic,
                                      const std::vector<Expr> &vector) {
  const size_t size = vector.size();
  std::vector<Polynomial> entries(size, Polynomial::zeros(size));
  std::vector<Expr> layer(size);
  for (size_t k = size; k-- > 0;) {
    layer = times(matrix, layer);
    for (size_t i = 0; i < size; ++i) {
      layer[i] += characteristic[k + 1] * vector[i];
      entries[i][k] = layer[i];
    }
  }
  return entries;
}

std::vector<Eigenvalue> eigenvalues(const Polynomial &characteristic, Decider &decider) {
  std::vector<std::pair<Polynomial, long>> factors{{characteristic, 1}};
  if (characteristic.size() > 3)
    factors = factorsOf(characteristic);
  std::vector<Eigenvalue> distinct;
  for (const auto &[part, multiplicity] : factors) {
    for (const Complex &value : rootsOf(part, decider)) {
      auto same = std::find_if(distinct.begin(), distinct.end(), [&](const Eigenvalue &other) {
        return coincide(other.value, value, decider);
      });
      if (same == distinct.end())
        same = distinct.insert(same, {value, 0});
      same->multiplicity += static_cast<size_t>(multiplicity);
    }
  }
  return distinct;
}

} // namespace hydlac::algebra::ode
