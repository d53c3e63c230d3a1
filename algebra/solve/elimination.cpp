#include "algebra/solve/elimination.h"

#include "algebra/logic/domain.h"
#include "algebra/number/numeric.h"
#include "algebra/poly/ideal.h"
#include "algebra/term/expr_data.h"

#include <algorithm>

namespace hydlac::algebra {
namespace {

Rational coefficientOf(const Expr &polynomial, const Monomial &monomial) {
  for (const Term &term : termsOf(polynomial))
    if (term.monomial == monomial)
      return term.coefficient;
  return 0;
}

} // namespace

std::optional<LinearPart> linearPart(const Expr &equation, Symbol unknown) {
  for (const Term &term : termsOf(equation))
    if (exponentOf(term.monomial, unknown.data()) > 1)
      return std::nullopt;
  std::optional<std::vector<Expr>> coefficients = equation.coefficientsIn(unknown);
  if (!coefficients || coefficients->size() != 2)
    return std::nullopt;
  return LinearPart{unknown, std::move((*coefficients)[1]), std::move((*coefficients)[0])};
}

std::optional<Rational> linearCoefficient(const Expr &value, Symbol symbol) {
  for (const Term &term : termsOf(value))
    if (term.monomial.size() == 1 && term.monomial[0].atom == symbol.data() &&
        term.monomial[0].exponent.isOne() && !value.hasDenominator())
      return term.coefficient;
  return std::nullopt;
}

bool isEvidentlyNonzero(const Expr &value) {
  if (value.isConstant())
    return trySign(value).value_or(0) != 0;
  const Terms &terms = termsOf(value);
  bool hasPositiveTerm = false;
  for (const Term &term : terms) {
    bool isPositive = true;
    for (const AtomPower &power : term.monomial) {
      const Atom::Kind kind = power.atom->kind;
      if (kind == Atom::Kind::Exp || kind == Atom::Kind::Pi)
        continue;
      if (kind != Atom::Kind::Base && !(power.exponent / 2).isInteger())
        return false;
      isPositive =
          isPositive && kind == Atom::Kind::Base && isEvidentlyNonzero(power.atom->argument);
    }
    if (term.coefficient.sign() != terms[0].coefficient.sign())
      return false;
    hasPositiveTerm = hasPositiveTerm || isPositive;
  }
  return hasPositiveTerm;
}

bool isRationalPivot(const Expr &coefficient) {
  return !coefficient.isZero() && coefficient.asRational() != nullptr;
}

bool isConstantPivot(const Expr &coefficient) {
  return coefficient.isConstant() && isEvidentlyNonzero(coefficient);
}

std::optional<LinearPart> firstPivot(const Expr &equation, llvm::ArrayRef<Symbol> unknowns,
                                     PivotTest isPivot) {
  for (const Symbol unknown : unknowns)
    if (auto part = linearPart(equation, unknown); part && isPivot(part->coefficient))
      return part;
  return std::nullopt;
}

std::optional<LinearPart> smallestPivot(const Expr &equation, llvm::ArrayRef<Symbol> unknowns,
                                        PivotTest isPivot) {
  std::optional<LinearPart> best;
  for (const Symbol unknown : unknowns)
    if (auto part = firstPivot(equation, unknown, isPivot);
        part && (!best || part->coefficient.size() < best->coefficient.size()))
      best = std::move(part);
  return best;
}

std::optional<Expr> RowEchelon::add(Expr row, Expr label) {
  for (const Row &earlier : rows_) {
    const Rational factor = coefficientOf(row, termsOf(earlier.value)[0].monomial);
    row -= earlier.value * factor;
    label -= earlier.label * factor;
  }
  if (row.isZero())
    return label;
  const Rational leading = termsOf(row)[0].coefficient;
  rows_.push_back({row / leading, label / leading});
  return std::nullopt;
}

bool ZeroSet::add(const Expr &zero) {
  const Expr numerator = zero.numerator();
  if (const auto pivot = firstPivot(numerator, numerator.symbols(), isConstantPivot)) {
    eliminated_.emplace_back(pivot->unknown, pivot->solution());
    return true;
  }
  others_.push_back(numerator);
  return false;
}

bool ZeroSet::generates(const Expr &value) const {
  std::vector<Expr> generators = others_;
  // Only between polynomials does putting in a value differ by a multiple of its equation.
  for (Expr &generator : generators)
    for (const auto &[symbol, replacement] : eliminated_)
      if (isPolynomial(generator) && isPolynomial(replacement))
        generator = generator.substitute(symbol, replacement).numerator();
  return !generators.empty() && isInIdeal(value.numerator(), generators);
}

std::optional<Expr> ZeroSet::reduce(const Expr &value) const {
  for (const Atom atom : varyingAtoms(value))
    if (atom.kind() == Atom::Kind::Base &&restrict(atom.argument()).value_or(0).isZero())
      return std::nullopt;
  return restrict(value);
}

std::optional<Expr> ZeroSet::restrict(const Expr &value) const {
  try {
    Expr reduced = value;
    for (const auto &[symbol, replacement] : eliminated_)
      reduced = reduced.substitute(symbol, replacement);
    const auto divides = [&](const Expr &zero) {
      return divideExactly(reduced.numerator(), zero).has_value();
    };
    if (!reduced.isConstant() && std::any_of(others_.begin(), others_.end(), divides))
      return Expr();
    return reduced;
  } catch (const DomainError &) {
    return std::nullopt;
  }
}

} // namespace hydlac::algebra
