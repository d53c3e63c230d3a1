// Factoring of polynomials and of rationals, by FLINT.

#include "algebra/number/flint.h"
#include "algebra/term/expr_data.h"

#include <flint/fmpq_mpoly.h>
#include <flint/fmpq_mpoly_factor.h>
#include <flint/fmpz_factor.h>

#include <algorithm>

namespace hydlac::algebra {
namespace {

// FLINT cannot be interrupted, so larger polynomials are left whole.
constexpr long maxFactoredDegree = 400;
constexpr size_t maxFactoredSize = 40'000;

/// FLINT's polynomials in unknowns that stand for `atom^step`.
class PolynomialRing {
public:
  explicit PolynomialRing(const Expr &polynomial) : atoms_(polynomial.atoms()) {
    for (const Atom atom : atoms_) {
      Rational step = atom.kind() == Atom::Kind::Base ? 0 : 1;
      for (const Term &term : termsOf(polynomial))
        step = gcd(step, exponentOf(term.monomial, atom.data()));
      steps_.push_back(step);
    }
    fmpq_mpoly_ctx_init(context_, static_cast<long>(atoms_.size()), ORD_LEX);
  }
  PolynomialRing(const PolynomialRing &) = delete;
  ~PolynomialRing() { fmpq_mpoly_ctx_clear(context_); }

  /// Factors up to a rational, or nothing if the polynomial is too large.
  std::optional<std::vector<std::pair<Expr, long>>> factor(const Expr &polynomial) {
    fmpq_mpoly_t converted;
    fmpq_mpoly_factor_t parts;
    fmpq_mpoly_init(converted, context_);
    fmpq_mpoly_factor_init(parts, context_);
    std::optional<std::vector<std::pair<Expr, long>>> factors;
    if (write(converted, polynomial) && fmpq_mpoly_factor(parts, converted, context_) != 0) {
      factors.emplace();
      for (long i = 0; i < parts->num; ++i)
        factors->emplace_back(read(parts->poly + i), fmpz_get_si(parts->exp + i));
    }
    fmpq_mpoly_factor_clear(parts, context_);
    fmpq_mpoly_clear(converted, context_);
    return factors;
  }

private:
  bool write(fmpq_mpoly_t result, const Expr &polynomial) {
    std::vector<unsigned long> degrees(atoms_.size());
    for (const Term &term : termsOf(polynomial)) {
      for (size_t i = 0; i < atoms_.size(); ++i) {
        const Rational degree = exponentOf(term.monomial, atoms_[i].data()) / steps_[i];
        if (degree > maxFactoredDegree)
          return false;
        degrees[i] = static_cast<unsigned long>(*degree.toLong());
      }
      fmpq_mpoly_push_term_fmpq_ui(result, raw(term.coefficient), degrees.data(), context_);
    }
    fmpq_mpoly_sort_terms(result, context_);
    fmpq_mpoly_combine_like_terms(result, context_);
    return true;
  }

  Expr read(const fmpq_mpoly_t polynomial) {
    std::vector<long> degrees(atoms_.size());
    Terms terms;
    for (long index = 0; index < fmpq_mpoly_length(polynomial, context_); ++index) {
      Term &term = terms.emplace_back();
      fmpq_mpoly_get_term_coeff_fmpq(raw(term.coefficient), polynomial, index, context_);
      fmpq_mpoly_get_term_exp_si(degrees.data(), polynomial, index, context_);
      for (size_t i = atoms_.size(); i-- > 0;)
        if (degrees[i] != 0)
          term.monomial.push_back({atoms_[i].data(), steps_[i] * degrees[i]});
    }
    return fromTerms(std::move(terms));
  }

  std::vector<Atom> atoms_;
  std::vector<Rational> steps_;
  fmpq_mpoly_ctx_t context_;
};

bool isLinear(const Expr &polynomial) {
  const Terms &terms = termsOf(polynomial);
  return std::all_of(terms.begin(), terms.end(), [](const Term &term) {
    return term.monomial.empty() ||
           (term.monomial.size() == 1 && term.monomial[0].exponent.isOne());
  });
}

std::vector<std::pair<Expr, long>> irreducibleFactors(const Expr &polynomial) {
  if (!isLinear(polynomial) && polynomial.size() <= maxFactoredSize)
    if (auto factors = PolynomialRing(polynomial).factor(polynomial))
      return *factors;
  return {{polynomial, 1}};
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
