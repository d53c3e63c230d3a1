// Radicals, exponentials and logarithms in normal form.

#include "algebra/number/flint.h"
#include "algebra/number/numeric.h"
#include "algebra/term/expr_data.h"

#include <algorithm>

namespace hydlac::algebra {
namespace {

/// Denesting tries two square roots in each field below, so it is kept to small values.
constexpr size_t maxDenestedSize = 400;
constexpr unsigned maxDenestedDepth = 3;

std::optional<Rational> rationalSquareRoot(const Rational &value) {
  const fmpq *fraction = raw(value);
  if (fmpz_is_square(fmpq_numref(fraction)) == 0 || fmpz_is_square(fmpq_denref(fraction)) == 0)
    return std::nullopt;
  Rational result;
  fmpz_sqrt(fmpq_numref(raw(result)), fmpq_numref(fraction));
  fmpz_sqrt(fmpq_denref(raw(result)), fmpq_denref(fraction));
  return result;
}

Expr rationalPower(const Rational &positive, const Rational &exponent) {
  if (const std::optional<Rational> squareRoot = rationalSquareRoot(positive);
      squareRoot && exponent.denominator() == 2)
    return pow(*squareRoot, exponent.numerator());
  Expr result = 1;
  for (const auto &[prime, multiplicity] : factorRational(positive))
    result *= Expr(Atom(makeAtom(Atom::Kind::Base, prime)), exponent * multiplicity);
  return result;
}

/// The square root of a positive algebraic number, if it needs no new nested radical.
std::optional<Expr> denestedSquareRoot(const Expr &value) {
  if (const Rational *number = value.asRational())
    return rationalPower(*number, Rational(1, 2));
  const std::optional<Surd> surd = asSurd(value);
  if (!surd || surd->a.isZero())
    return std::nullopt;
  const Expr norm = surd->a * surd->a - surd->b * surd->b * surd->radicand;
  if (trySign(norm).value_or(-1) <= 0)
    return std::nullopt;
  const std::optional<Expr> rootOfNorm = denestedSquareRoot(norm);
  if (!rootOfNorm)
    return std::nullopt;
  const std::vector<Atom> known = (surd->a + surd->b * surd->radicand).atoms();
  for (const Atom atom : rootOfNorm->atoms())
    if (std::find(known.begin(), known.end(), atom) == known.end())
      return std::nullopt;
  const std::optional<Expr> half = denestedSquareRoot((surd->a + *rootOfNorm) / 2);
  if (!half)
    return std::nullopt;
  return *half + surd->b * surd->radical / (2 * *half);
}

/// `rest` has no positive part left, and is positive if it is constant.
Expr powerOfRest(const Expr &rest, const Rational &exponent) {
  if (rest == 1)
    return rest;
  if (rest.isConstant() && rest.hasDenominator()) {
    const int side = sign(rest.numerator());
    return pow(side * rest.numerator(), exponent) / pow(side * rest.denominator(), exponent);
  }
  if (rest.isConstant() && exponent.denominator() == 2 && rest.size() <= maxDenestedSize) {
    if (isAlgebraic(rest)) {
      if (topAtom(rest)->depth <= maxDenestedDepth)
        if (const std::optional<Expr> simple = denestedSquareRoot(rest))
          return pow(*simple, exponent.numerator());
    } else if (const Factorization parts = factor(rest);
               std::any_of(parts.factors.begin(), parts.factors.end(),
                           [](const auto &part) { return part.second > 1; })) {
      return pow(abs(sqrtUpToSign(rest)), exponent.numerator());
    }
  }
  return Expr(Atom(makeAtom(Atom::Kind::Base, rest)), exponent);
}

Expr fractionalPower(const Expr &base, const Rational &exponent) {
  const int side = base.isConstant() ? sign(base) : 1;
  if (side < 0)
    throw DomainError("a fractional power of a negative number is not real");
  if (side == 0)
    return exponent.sign() > 0 ? Expr() : Expr(1) / Expr();
  if (const Rational *number = base.asRational())
    return rationalPower(*number, exponent);
  const PositivePart split = splitPositive(base);
  // As for -exp(t), which is negative though it is no constant.
  if (!base.isConstant() && split.rest.isConstant() && sign(split.rest) < 0)
    throw DomainError("a fractional power of a negative number is not real");
  Expr result = rationalPower(split.positive.coefficient, exponent);
  for (const AtomPower &power : split.positive.monomial) {
    const Atom atom(power.atom->kind == Atom::Kind::Pi ? makeAtom(Atom::Kind::Base, pi())
                                                       : power.atom);
    result *= Expr(atom, power.exponent * exponent);
  }
  return result * powerOfRest(split.rest, exponent);
}

/// For an exponent that is not rational in form.
Expr realPower(const Expr &base, const Expr &exponent) {
  const Expr rest = base.isConstant() ? base : splitPositive(base).rest;
  if (rest.isConstant() && sign(rest) > 0)
    return exp(exponent * log(base));
  if (!base.isConstant() || !exponent.isConstant())
    return Expr(Atom(makePowerAtom(base, exponent)));
  if (sign(base) == 0)
    return pow(0, sign(exponent));
  const Expr whole = floor(exponent);
  if (sign(exponent - whole) != 0)
    throw DomainError("a fractional power of a negative number is not real");
  return pow(base, whole);
}

Expr logAtom(const Expr &argument) { return Expr(Atom(makeAtom(Atom::Kind::Log, argument))); }

/// `rest` has no positive part left.
Expr logOfRest(const Expr &rest) {
  if (rest == 1)
    return {};
  if (!rest.isConstant() || (isAlgebraic(rest) && !rest.hasDenominator()))
    return logAtom(rest);
  const Factorization parts = factor(rest);
  if (parts.factors.size() == 1 && parts.factors[0].second == 1)
    return logAtom(rest);
  Expr result = log(abs(parts.unit));
  for (const auto &[polynomial, multiplicity] : parts.factors)
    result += multiplicity * log(abs(polynomial));
  return result;
}

} // namespace

Expr pi() {
  static const Expr value{Atom(makeAtom(Atom::Kind::Pi, {}))};
  return value;
}

Expr pow(const Expr &base, const Expr &exponent) {
  const Rational *number = exponent.asRational();
  if (number == nullptr)
    return realPower(base, exponent);
  if (!number->isInteger())
    return fractionalPower(base, *number);
  if (const std::optional<long> count = number->toLong())
    return integerPower(base, *count);
  throw Undecided(Undecided::Cause::TooLarge, "an exponent is over the limit");
}

Expr sqrt(const Expr &value) { return fractionalPower(value, Rational(1, 2)); }

Expr sqrtUpToSign(const Expr &value) {
  if (value.isConstant() && isAlgebraic(value))
    return sqrt(value);
  const Factorization parts = factor(value);
  Expr outside = 1;
  Expr inside = parts.unit;
  for (const auto &[polynomial, multiplicity] : parts.factors) {
    const long odd = multiplicity & 1;
    outside *= integerPower(polynomial, (multiplicity - odd) / 2);
    if (odd != 0)
      inside *= polynomial;
  }
  if (!inside.isConstant() || isAlgebraic(inside))
    return outside * sqrt(inside);
  // Factoring this once more could go round in a circle.
  if (sign(inside) < 0)
    throw DomainError("a fractional power of a negative number is not real");
  const PositivePart split = splitPositive(inside);
  const Expr rest = split.rest == 1
                        ? split.rest
                        : Expr(Atom(makeAtom(Atom::Kind::Base, split.rest)), Rational(1, 2));
  return outside * sqrt(fromNormalForm({split.positive})) * rest;
}

Expr abs(const Expr &value) {
  if (value.isConstant())
    return scaled(value, sign(value));
  return sqrt(value * value);
}

Expr floor(const Expr &value) {
  if (const Rational *number = value.asRational())
    return number->floor();
  if (!value.isConstant())
    return Expr(Atom(makeAtom(Atom::Kind::Floor, value)));
  const Rational size = enclose(value, 8).upper.abs().ceil();
  const Rational nearest =
      (enclose(value, static_cast<long>(size.bits()) + 16).upper + Rational(1, 2)).floor();
  return sign(value - nearest) < 0 ? nearest - 1 : nearest;
}

Expr signum(const Expr &value) {
  if (value.isConstant())
    return sign(value);
  const Rational leading = value.leadingCoefficient();
  return leading.sign() * Expr(Atom(makeAtom(Atom::Kind::Sign, scaled(value, 1 / leading))));
}

Expr exp(const Expr &value) {
  Expr result = 1;
  for (const Term &term : termsOf(value)) {
    const bool isLogarithm = !value.hasDenominator() && term.monomial.size() == 1 &&
                             term.monomial[0].atom->kind == Atom::Kind::Log &&
                             term.monomial[0].exponent.isOne();
    if (isLogarithm) {
      result *= pow(term.monomial[0].atom->argument, term.coefficient);
      continue;
    }
    const Expr argument =
        overDenominator(fromNormalForm({Term{term.monomial, 1}}), value.data()->denominator);
    result *= Expr(Atom(makeAtom(Atom::Kind::Exp, argument)), term.coefficient);
  }
  return result;
}

Expr log(const Expr &value) {
  const auto requirePositive = [](const Expr &part) {
    if (part.isConstant() && sign(part) <= 0)
      throw DomainError("the logarithm of zero or of a negative number is not real");
  };
  requirePositive(value);
  const PositivePart split = splitPositive(value);
  if (!value.isConstant())
    requirePositive(split.rest);
  Expr result = logOfRest(split.rest);
  for (const auto &[prime, multiplicity] : factorRational(split.positive.coefficient))
    result += multiplicity * logAtom(prime);
  for (const AtomPower &power : split.positive.monomial) {
    const AtomData &atom = *power.atom;
    const Expr logarithm = atom.kind == Atom::Kind::Exp    ? atom.argument
                           : atom.kind == Atom::Kind::Base ? log(atom.argument)
                                                           : logAtom(pi());
    result += scaled(logarithm, power.exponent);
  }
  return result;
}

} // namespace hydlac::algebra
