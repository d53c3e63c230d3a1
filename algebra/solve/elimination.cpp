#include "algebra/solve/elimination.h"

#include "algebra/number/numeric.h"
#include "algebra/term/expr_data.h"

#include <algorithm>

namespace hydlac::algebra {

std::optional<LinearPart> linearPart(const Expr &equation, Symbol symbol) {
  for (const Term &term : termsOf(equation))
    if (exponentOf(term.monomial, symbol.data()) > 1)
      return std::nullopt;
  std::optional<std::vector<Expr>> coefficients = equation.coefficientsIn(symbol);
  if (!coefficients || coefficients->size() != 2)
    return std::nullopt;
  return LinearPart{std::move((*coefficients)[1]), std::move((*coefficients)[0])};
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

bool ZeroSet::add(const Expr &zero) {
  const Expr numerator = zero.numerator();
  for (const Symbol symbol : numerator.symbols()) {
    const std::optional<LinearPart> part = linearPart(numerator, symbol);
    if (part && part->coefficient.isConstant() && isEvidentlyNonzero(part->coefficient)) {
      eliminated_.emplace_back(symbol, part->solution());
      return true;
    }
  }
  others_.push_back(numerator);
  return false;
}

std::optional<Expr> ZeroSet::reduce(const Expr &value) const {
  const auto eliminate = [&](Expr reduced) {
    for (const auto &[symbol, replacement] : eliminated_)
      reduced = reduced.substitute(symbol, replacement);
    return reduced;
  };
  try {
    for (const Atom atom : value.atoms())
      if (atom.kind() == Atom::Kind::Base && !atom.isConstant() &&
          eliminate(atom.argument()).isZero())
        return std::nullopt;
    Expr reduced = eliminate(value);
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
