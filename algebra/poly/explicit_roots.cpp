#include "algebra/poly/explicit_roots.h"

#include "algebra/logic/domain.h"
#include "algebra/number/numeric.h"

namespace hydlac::algebra {
namespace {

int signAt(const Expr &value, const Point &sample) { return sign(valueAt(value, sample)); }

/// The positive `degree`-th root of a value that is positive at `sample`.
Expr positiveRoot(const Expr &value, size_t degree, const Point &sample) {
  if (degree != 2)
    return pow(value, Rational(1, static_cast<long>(degree)));
  const Expr radical = sqrtUpToSign(value);
  return radical * signAt(radical, sample);
}

std::vector<Expr> quadraticRoots(const Polynomial &polynomial, const Point &sample) {
  const Expr discriminant = polynomial[1] * polynomial[1] - polynomial[2] * polynomial[0] * 4;
  const int kind = signAt(discriminant, sample);
  if (kind < 0)
    return {};
  const Expr middle = -polynomial[1] / (polynomial[2] * 2);
  if (kind == 0)
    return {middle};
  const Expr offset =
      positiveRoot(discriminant, 2, sample) / (polynomial[2] * 2) * signAt(polynomial[2], sample);
  return {middle - offset, middle + offset};
}

std::vector<Expr> stridedRoots(const Polynomial &polynomial, size_t stride, const Point &sample) {
  std::vector<Expr> roots;
  for (const Expr &power : explicitRoots(contracted(polynomial, stride), sample)) {
    const int side = signAt(power, sample);
    if (side == 0) {
      roots.emplace_back();
    } else if (stride % 2 == 1) {
      roots.push_back(positiveRoot(power * side, stride, sample) * side);
    } else if (side > 0) {
      roots.push_back(positiveRoot(power, stride, sample));
      roots.insert(roots.begin(), -roots.back());
    }
  }
  return roots;
}

std::vector<Expr> indexedRoots(const Polynomial &polynomial, const Point &sample) {
  Polynomial values;
  for (const Expr &coefficient : polynomial)
    values.push_back(valueAt(coefficient, sample));
  std::vector<Expr> roots = realRoots(values.coefficients());
  if (values != polynomial)
    for (unsigned index = 0; index < roots.size(); ++index)
      roots[index] = root(polynomial.coefficients(), index + 1);
  return roots;
}

} // namespace

std::vector<Expr> explicitRoots(const Polynomial &polynomial, const Point &sample) {
  if (polynomial.size() < 2)
    return {};
  const size_t degree = polynomial.degree();
  if (degree == 1)
    return {-polynomial[0] / polynomial[1]};
  if (degree == 2)
    return quadraticRoots(polynomial, sample);
  if (const size_t stride = strideOf(polynomial); stride > 1 && degree <= 2 * stride)
    return stridedRoots(polynomial, stride, sample);
  if (degree <= 4 && !polynomial[degree - 1].isZero()) {
    const Expr centre = meanOfRoots(polynomial);
    const Polynomial centred = shifted(polynomial, centre);
    if (const size_t stride = strideOf(centred); stride > 1) {
      std::vector<Expr> roots = stridedRoots(centred, stride, sample);
      for (Expr &value : roots)
        value += centre;
      return roots;
    }
  }
  return indexedRoots(polynomial, sample);
}

} // namespace hydlac::algebra
