// Factoring of polynomials and of rationals, by FLINT.

#include "algebra/budgets.h"
#include "algebra/number/flint.h"
#include "algebra/poly/flint_ring.h"
#include "algebra/term/expr_data.h"

#include <flint/fmpz_factor.h>

#include <algorithm>
#include <unordered_map>

namespace hydlac::algebra {
namespace {

// FLINT cannot be interrupted, so larger polynomials are left whole.

bool isLinear(const Expr &polynomial) {
  const Terms &terms = termsOf(polynomial);
  return std::all_of(terms.begin(), terms.end(), [](const Term &term) {
    return term.monomial.empty() ||
           (term.monomial.size() == 1 && term.monomial[0].exponent.isOne());
  });
}

/// The same few denominators come back at each substitution, so their factors are remembered.
std::vector<std::pair<Expr, long>> irreducibleFactors(const Expr &polynomial) {
  constexpr size_t maxRemembered = 1'024;
  static std::unordered_map<Expr, std::vector<std::pair<Expr, long>>> remembered;
  if (isLinear(polynomial) || polynomial.size() > budgets::maxFactoredSize)
    return {{polynomial, 1}};
  if (const auto found = remembered.find(polynomial); found != remembered.end())
    return found->second;
  const auto factors = FlintRing::factor(polynomial, budgets::maxFactoredDegree);
  if (remembered.size() == maxRemembered)
    remembered.clear();
  return remembered[polynomial] = factors ? *factors : std::vector{std::pair(polynomial, 1L)};
}

void addPrimes(const fmpz_t number, long direction, std::vector<std::pair<Rational, long>> &found) {
  if (fmpz_is_one(number) != 0)
    return;
  fmpz_factor_t parts;
  fmpz_factor_init(parts);
  constexpr long trialPrimes = 1'000;
  Rational rest = fromInteger(number);
  if (fmpz_bits(number) > FLINT_BITS)
    fmpz_factor_trial_range(parts, number, 0, trialPrimes);
  const auto take = [&](long times) {
    for (long i = 0; i < parts->num; ++i) {
      const auto exponent = static_cast<long>(parts->exp[i]);
      found.emplace_back(fromInteger(parts->p + i), exponent * times * direction);
      rest /= found.back().first.pow(exponent);
    }
  };
  take(1);
  long times = 1;
  fmpz *cofactor = fmpq_numref(raw(rest));
  for (; !rest.isOne() && fmpz_is_square(cofactor) != 0; times *= 2)
    fmpz_sqrt(cofactor, cofactor);
  if (fmpz_bits(cofactor) <= FLINT_BITS) {
    fmpz_factor(parts, cofactor);
    take(times);
  } else {
    found.emplace_back(rest, times * direction);
  }
  fmpz_factor_clear(parts);
}

} // namespace

std::vector<std::pair<Rational, long>> factorRational(const Rational &positive) {
  std::vector<std::pair<Rational, long>> found;
  addPrimes(fmpq_numref(raw(positive)), 1, found);
  addPrimes(fmpq_denref(raw(positive)), -1, found);
  return found;
}

Factorization factor(const Expr &value) {
  if (value.asRational() != nullptr)
    return {value, {}};
  const PositivePart split = splitPositive(value.numerator());
  Factorization result;
  Term unit{{}, split.positive.coefficient * termsOf(split.rest)[0].coefficient};
  Expr rest = split.rest;
  for (const AtomPower &power : split.positive.monomial) {
    if (power.atom->kind == Atom::Kind::Pi)
      result.factors.emplace_back(Expr(Atom(power.atom)), *power.exponent.toLong());
    else
      unit.monomial.push_back(power);
  }
  if (rest.asRational() == nullptr)
    for (const auto &[polynomial, multiplicity] : irreducibleFactors(rest)) {
      // No exponent is negative here, so the first term leads, and first terms multiply.
      result.factors.emplace_back(scaled(polynomial, 1 / polynomial.leadingCoefficient()),
                                  multiplicity);
    }
  result.unit = fromNormalForm({unit});
  for (const Power &power : value.denominatorFactors())
    result.factors.emplace_back(Expr(power.atom), -*power.exponent.toLong());
  return result;
}

} // namespace hydlac::algebra
