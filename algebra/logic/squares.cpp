#include "algebra/logic/squares.h"

#include "algebra/logic/domain.h"

namespace hydlac::algebra {
namespace {

/// A longer polynomial is not searched for squares.
constexpr size_t maxTermsSearched = 48;

Formula compareBases(const Formula &comparison) {
  const Expr &value = comparison.difference();
  const Relation relation = comparison.relation();
  if (value.termCount() > maxTermsSearched || isLinear(value) || value.hasDenominator() ||
      !isPolynomial(value))
    return comparison;
  std::vector<Formula> zeros;
  int side = 0;
  Expr rest = value;
  for (const Symbol symbol : value.symbols()) {
    const std::vector<Expr> parts = rest.coefficientsIn(symbol).value();
    const Rational *weight = parts.size() == 3 ? parts[2].asRational() : nullptr;
    if (weight == nullptr || weight->sign() == -side)
      continue;
    side = weight->sign();
    const Expr base = symbol + parts[1] / (2 * *weight);
    rest -= *weight * base * base;
    zeros.push_back(Formula::compare(base, Relation::Equal));
    if (rest.termCount() > maxTermsSearched)
      break;
  }
  if (!rest.isZero() || zeros.size() < 2)
    return comparison;
  if (admits(relation, 0) == admits(relation, side))
    return Formula::constant(admits(relation, 0));
  const Formula vanishes = Formula::all(std::move(zeros));
  return admits(relation, 0) ? vanishes : !vanishes;
}

} // namespace

Formula bySquares(const Formula &formula) { return formula.mapComparisons(compareBases); }

} // namespace hydlac::algebra
