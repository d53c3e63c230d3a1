// Quotients. Denominators stay factored, so cancelling is trial division and needs no gcd.

#include "algebra/number/numeric.h"
#include "algebra/stop.h"
#include "algebra/term/expr_data.h"

#include <algorithm>

namespace hydlac::algebra {
namespace {

/// Each radical doubles the terms of a rationalised denominator.
constexpr size_t maxRationalisedRadicals = 7;
/// For constants such as Pi + sqrt(5 - Pi), whose norms have to be factored.
constexpr size_t maxRationalisedTerms = 16;
constexpr size_t maxQuotientSteps = 2'000;

/// An atom of `value` to divide by: one whose powers never rewrite, if there is any.
Atom mainAtom(const Expr &value) {
  const std::vector<Atom> atoms = value.atoms();
  const auto free = std::find_if(atoms.rbegin(), atoms.rend(),
                                 [](Atom atom) { return atom.data()->reducesAt == 0; });
  return free == atoms.rend() ? atoms.back() : *free;
}

bool hasOnlySquareRoots(const Expr &value, std::vector<const AtomData *> &seen) {
  static const Rational half(1, 2);
  for (const Term &term : termsOf(value))
    for (const AtomPower &power : term.monomial) {
      if (power.atom->kind != Atom::Kind::Base || power.exponent != half)
        return false;
      if (std::find(seen.begin(), seen.end(), power.atom) != seen.end())
        continue;
      seen.push_back(power.atom);
      if (seen.size() > maxRationalisedRadicals || !hasOnlySquareRoots(power.atom->argument, seen))
        return false;
    }
  return !value.hasDenominator();
}

bool canRationalise(const Expr &value) {
  std::vector<const AtomData *> seen;
  return hasOnlySquareRoots(value, seen);
}

/// 1 / (a + b*r) = (a - b*r) / (a^2 - b^2*r^2). With symbols this could add a pole.
Expr rationalisedInverse(const Expr &constant) {
  const Surd surd = *asSurd(constant);
  const Expr norm = surd.a * surd.a - surd.b * surd.b * surd.radicand;
  if (sign(norm) == 0) // The radical is already in the field below it, and b*r = a.
    return inverse(2 * surd.a);
  return (surd.a - surd.b * surd.radical) * inverse(norm);
}

Expr inverseOfTerm(const Term &term) {
  Expr result = 1 / term.coefficient;
  for (const AtomPower &power : term.monomial) {
    if (power.atom->kind == Atom::Kind::Exp || power.atom->kind == Atom::Kind::Base)
      result *= Expr(Atom(power.atom), -power.exponent);
    else
      result *= fromNormalForm({Term{{}, 1}}, {power});
  }
  return result;
}

/// The algebraic number that multiplies the greatest monomial in the other atoms.
Expr algebraicLead(const Expr &polynomial) {
  std::optional<Monomial> greatest;
  Terms lead;
  for (const Term &term : termsOf(polynomial)) {
    Term number{{}, term.coefficient};
    Monomial rest;
    for (const AtomPower &power : term.monomial)
      (power.atom->isAlgebraic ? number.monomial : rest).push_back(power);
    const int order = greatest ? compareMonomials(rest, *greatest) : 1;
    if (order > 0) {
      greatest = std::move(rest);
      lead.clear();
    }
    if (order >= 0)
      lead.push_back(std::move(number));
  }
  return fromTerms(std::move(lead));
}

Expr inverseOfFactor(const Expr &polynomial) {
  if (polynomial.termCount() == 1)
    return inverseOfTerm(termsOf(polynomial)[0]);
  if (canRationalise(polynomial))
    return rationalisedInverse(polynomial);
  if (polynomial.isConstant() && polynomial.termCount() <= maxRationalisedTerms &&
      asSurd(polynomial))
    return rationalisedInverse(polynomial);
  Expr scale = 1;
  const Expr lead = algebraicLead(polynomial);
  if (lead.asRational() == nullptr && canRationalise(lead) && sign(lead) != 0)
    scale = inverse(lead);
  const Expr product = polynomial * scale;
  const Rational leading = product.leadingCoefficient();
  const AtomData *base = makeAtom(Atom::Kind::Base, scaled(product, 1 / leading));
  return scale * fromNormalForm({Term{{}, 1 / leading}}, {AtomPower{base, 1}});
}

bool hasAtom(const Expr &value, Atom atom) {
  const Terms &terms = termsOf(value);
  return std::any_of(terms.begin(), terms.end(), [&](const Term &term) {
    return !exponentOf(term.monomial, atom.data()).isZero();
  });
}

/// Divides `numerator` by as many powers of a plain atom as it has, up to `power`.
void cancelAtom(Expr &numerator, AtomPower &power) {
  Rational common = power.exponent;
  for (const Term &term : termsOf(numerator)) {
    common = std::min(common, exponentOf(term.monomial, power.atom));
    if (common.isZero())
      return;
  }
  Terms terms = termsOf(numerator);
  for (Term &term : terms)
    term.monomial = multiplyMonomials(term.monomial, {AtomPower{power.atom, -common}});
  numerator = fromNormalForm(std::move(terms));
  power.exponent -= common;
}

} // namespace

std::optional<Expr> divideExactly(const Expr &a, const Expr &b) {
  if (a.isZero() || b.asRational() != nullptr)
    return a / b;
  if (a == b)
    return Expr(1);
  if (isAlgebraic(b) && (b.termCount() == 1 || canRationalise(b))) {
    if (trySign(b).value_or(0) == 0)
      return std::nullopt;
    Expr quotient = a * inverse(b);
    return quotient.hasDenominator() ? std::nullopt : std::optional(quotient);
  }
  const Atom main = mainAtom(b);
  const bool isLaurent = main.kind() == Atom::Kind::Exp;
  if (!isLaurent && !hasAtom(a, main))
    return std::nullopt;
  const auto divisor = b.powersOf(main);
  auto remaining = a.powersOf(main);
  Rational lowest = remaining.front().first - divisor.front().first;
  if (!isLaurent && lowest.sign() < 0)
    return std::nullopt;
  Expr rest = a;
  std::vector<Expr> quotient;
  while (!rest.isZero()) {
    checkInterrupt();
    const Rational degree = remaining.back().first;
    const Rational shift = degree - divisor.back().first;
    if (shift < lowest || quotient.size() > maxQuotientSteps)
      return std::nullopt;
    const std::optional<Expr> lead = divideExactly(remaining.back().second, divisor.back().second);
    if (!lead)
      return std::nullopt;
    rest -= quotient.emplace_back(*lead * Expr(main, shift)) * b;
    remaining = rest.powersOf(main);
    if (rest.hasDenominator() || (!rest.isZero() && remaining.back().first >= degree))
      return std::nullopt;
  }
  return sum(quotient);
}

Expr overDenominator(const Expr &numerator, Monomial denominator) {
  if (denominator.empty() || numerator.isZero())
    return numerator;
  denominator = multiplyMonomials(denominator, numerator.data()->denominator);
  Expr rest = numerator.numerator();
  Monomial kept;
  for (AtomPower &power : denominator) {
    if (power.atom->kind != Atom::Kind::Base)
      cancelAtom(rest, power);
    while (power.atom->kind == Atom::Kind::Base && !power.exponent.isZero()) {
      std::optional<Expr> quotient = divideExactly(rest, power.atom->argument);
      if (!quotient)
        break;
      rest = std::move(*quotient);
      power.exponent -= 1;
    }
    if (!power.exponent.isZero())
      kept.push_back(std::move(power));
  }
  return kept.empty() ? rest : fromNormalForm(termsOf(rest), std::move(kept));
}

Expr inverse(const Expr &value) {
  if (const Rational *number = value.asRational())
    return 1 / *number;
  if (value.hasDenominator())
    return value.denominator() * inverse(value.numerator());
  if (value.termCount() == 1)
    return inverseOfTerm(termsOf(value)[0]);
  if (value.isConstant() && sign(value) == 0)
    throw DomainError("division by zero");
  if (canRationalise(value))
    return rationalisedInverse(value);
  const Factorization parts = factor(value);
  Expr result = inverse(parts.unit);
  for (const auto &[polynomial, multiplicity] : parts.factors)
    result *= integerPower(inverseOfFactor(polynomial), multiplicity);
  return result;
}

Expr operator/(const Expr &a, const Expr &b) {
  if (const Rational *number = b.asRational())
    return scaled(a, 1 / *number);
  return a * inverse(b);
}

} // namespace hydlac::algebra
