#include "algebra/poly/flint_ring.h"

#include "algebra/number/flint.h"
#include "algebra/stop.h"
#include "algebra/term/expr_data.h"

#include <flint/fmpq_mpoly_factor.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/ScopeExit.h>

#include <limits>

namespace hydlac::algebra {
namespace {

/// Positive and negative powers of an exponential have a generator each.
size_t indexOf(const std::vector<Power> &generators, const AtomPower &power) {
  const auto place = llvm::find_if(generators, [&](const Power &generator) {
    return generator.atom.data() == power.atom &&
           generator.exponent.sign() == power.exponent.sign();
  });
  return static_cast<size_t>(place - generators.begin());
}

/// Adds or refines generators, no more than it must, so that `values` are polynomials in them.
void admit(std::span<const Expr> values, std::vector<Power> &generators) {
  for (const Expr &value : values)
    for (const Term &term : termsOf(value))
      for (const AtomPower &power : term.monomial) {
        const size_t index = indexOf(generators, power);
        if (index == generators.size())
          generators.push_back({Atom(power.atom), power.exponent});
        Rational &step = generators[index].exponent;
        step = gcd(step, power.exponent) * power.exponent.sign();
      }
}

} // namespace

FlintRing::FlintRing(std::vector<Power> generators, bool hasUnknown)
    : generators_(std::move(generators)),
      variableCount_(generators_.size() + (hasUnknown ? 1 : 0)) {
  llvm::sort(generators_, [](const Power &a, const Power &b) {
    return a.atom == b.atom ? a.exponent < b.exponent : a.atom.data()->key < b.atom.data()->key;
  });
  fmpq_mpoly_ctx_init(context_, static_cast<slong>(variableCount_), ORD_LEX);
}

FlintRing::~FlintRing() {
  for (fmpq_mpoly_struct &element : elements_)
    fmpq_mpoly_clear(&element, context_);
  fmpq_mpoly_ctx_clear(context_);
}

FlintRing::Element FlintRing::zero() {
  fmpq_mpoly_init(&elements_.emplace_back(), context_);
  return &elements_.back();
}

FlintRing::Element FlintRing::tryFrom(std::span<const Expr> coefficients, long maxDegree) {
  Element result = zero();
  std::vector<ulong> degrees;
  for (size_t k = 0; k < coefficients.size(); ++k)
    for (const Term &term : termsOf(coefficients[k])) {
      degrees.assign(variableCount_, 0);
      if (k > 0)
        degrees.back() = k;
      for (const AtomPower &power : term.monomial) {
        const size_t index = indexOf(generators_, power);
        const std::optional<long> degree = (power.exponent / generators_[index].exponent).toLong();
        if (!degree || *degree > maxDegree)
          return nullptr;
        degrees[index] = static_cast<ulong>(*degree);
      }
      fmpq_mpoly_push_term_fmpq_ui(result, raw(term.coefficient), degrees.data(), context_);
    }
  fmpq_mpoly_sort_terms(result, context_);
  fmpq_mpoly_combine_like_terms(result, context_);
  return result;
}

FlintRing::Element FlintRing::from(std::span<const Expr> coefficients) {
  Element result = tryFrom(coefficients, std::numeric_limits<long>::max());
  if (result == nullptr)
    throw Undecided(Undecided::Cause::TooLarge, "an exponent is too large");
  return result;
}

Expr FlintRing::toExpr(const fmpq_mpoly_struct *element) const {
  std::vector<slong> degrees(variableCount_);
  Terms terms;
  for (slong position = 0; position < fmpq_mpoly_length(element, context_); ++position) {
    Term &term = terms.emplace_back();
    fmpq_mpoly_get_term_coeff_fmpq(raw(term.coefficient), element, position, context_);
    fmpq_mpoly_get_term_exp_si(degrees.data(), element, position, context_);
    for (size_t index = generators_.size(); index-- > 0;) {
      if (degrees[index] == 0)
        continue;
      AtomPower power{generators_[index].atom.data(), generators_[index].exponent * degrees[index]};
      if (!term.monomial.empty() && term.monomial.back().atom == power.atom)
        term.monomial = multiplyMonomials(term.monomial, {power});
      else
        term.monomial.push_back(std::move(power));
    }
  }
  return fromTerms(std::move(terms));
}

std::optional<std::vector<std::pair<Expr, long>>> FlintRing::factor(const Expr &polynomial,
                                                                    long maxDegree) {
  std::vector<Power> generators;
  admit({&polynomial, 1}, generators);
  // In the generator x^2 alone, x^2 - 1 would be irreducible.
  for (Power &generator : generators)
    if (generator.atom.kind() != Atom::Kind::Base)
      generator.exponent = gcd(generator.exponent, 1);
  FlintRing ring(std::move(generators), false);
  Element whole = ring.tryFrom({&polynomial, 1}, maxDegree);
  fmpq_mpoly_factor_t parts;
  fmpq_mpoly_factor_init(parts, ring.context_);
  const auto release =
      llvm::make_scope_exit([&] { fmpq_mpoly_factor_clear(parts, ring.context_); });
  if (whole == nullptr || fmpq_mpoly_factor(parts, whole, ring.context_) == 0)
    return std::nullopt;
  std::vector<std::pair<Expr, long>> factors;
  factors.reserve(static_cast<size_t>(parts->num));
  for (slong index = 0; index < parts->num; ++index)
    factors.emplace_back(ring.toExpr(parts->poly + index), fmpz_get_si(parts->exp + index));
  return factors;
}

Expr FlintRing::resultant(const Polynomial &a, const Polynomial &b) {
  std::vector<Power> generators;
  admit(a.coefficients(), generators);
  admit(b.coefficients(), generators);
  FlintRing ring(std::move(generators), true);
  Element result = ring.zero();
  if (fmpq_mpoly_resultant(result, ring.from(a.coefficients()), ring.from(b.coefficients()),
                           static_cast<slong>(ring.generators_.size()), ring.context_) == 0)
    throw Undecided(Undecided::Cause::TooLarge, "a resultant is too large");
  return ring.toExpr(result);
}

// Bareiss's method: each entry is a minor, so the previous pivot divides it exactly.
Expr FlintRing::determinant(const std::vector<std::vector<Expr>> &matrix) {
  std::vector<Power> generators;
  for (const std::vector<Expr> &row : matrix)
    admit(row, generators);
  // The unknown is unused; it gives the ring a generator even if all entries are rational.
  FlintRing ring(std::move(generators), true);
  std::vector<std::vector<Element>> rows(matrix.size());
  for (size_t row = 0; row < matrix.size(); ++row)
    for (const Expr &entry : matrix[row])
      rows[row].push_back(ring.from({&entry, 1}));

  Element product = ring.zero();
  Element previous = ring.zero();
  fmpq_mpoly_one(previous, ring.context_);
  for (size_t step = 0; step < rows.size(); ++step) {
    size_t pivot = step;
    while (pivot < rows.size() && fmpq_mpoly_is_zero(rows[pivot][step], ring.context_) != 0)
      ++pivot;
    if (pivot == rows.size())
      return {};
    std::swap(rows[step], rows[pivot]);
    const std::vector<Element> &pivotRow = rows[step];
    for (const std::vector<Element> &row : llvm::drop_begin(rows, step + 1)) {
      checkInterrupt();
      for (size_t column = step + 1; column < row.size(); ++column) {
        fmpq_mpoly_mul(product, row[step], pivotRow[column], ring.context_);
        fmpq_mpoly_mul(row[column], row[column], pivotRow[step], ring.context_);
        fmpq_mpoly_sub(product, row[column], product, ring.context_);
        fmpq_mpoly_divides(row[column], product, previous, ring.context_);
      }
    }
    previous = pivotRow[step];
  }
  return ring.toExpr(previous);
}

} // namespace hydlac::algebra
