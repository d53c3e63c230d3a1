// Signs of constants: balls prove that a value is not zero, and only algebra proves that it is.

#include "algebra/budgets.h"
#include "algebra/number/annihilator.h"
#include "algebra/number/calcium.h"
#include "algebra/number/flint.h"
#include "algebra/number/numeric.h"
#include "algebra/stop.h"
#include "algebra/term/expr_data.h"
#include "algebra/term/print.h"

#include <algorithm>

namespace hydlac::algebra {
namespace {

std::optional<int> signByBalls(const Expr &constant, long from, long to) {
  ScopedArb ball;
  for (long precision = from; precision <= to; precision *= 2) {
    checkInterrupt();
    toArb(ball, constant, precision);
    if (arb_is_finite(ball) != 0 && arb_contains_zero(ball) == 0)
      return arb_is_positive(ball) != 0 ? 1 : -1;
  }
  return std::nullopt;
}

std::optional<int> signOfSurd(const Surd &surd) {
  const std::optional<int> first = trySign(surd.a);
  const std::optional<int> second = trySign(surd.b);
  if (!first || !second)
    return std::nullopt;
  if (*first * *second >= 0)
    return *first != 0 ? first : second;
  const std::optional<int> larger = trySign(surd.a * surd.a - surd.b * surd.b * surd.radicand);
  return larger ? std::optional(*larger * *first) : std::nullopt;
}

/// `constant` with small integer coefficients, if it is a sum of atoms of these kinds.
std::optional<Expr> asIntegerCombination(const Expr &constant, Atom::Kind one, Atom::Kind other) {
  Rational unit;
  for (const Term &term : termsOf(constant)) {
    if (term.monomial.size() != 1 || !term.monomial[0].exponent.isOne() ||
        (term.monomial[0].atom->kind != one && term.monomial[0].atom->kind != other))
      return std::nullopt;
    unit = gcd(unit, term.coefficient);
  }
  for (const Term &term : termsOf(constant))
    if ((term.coefficient / unit).abs() > budgets::relationCoefficient.value())
      return std::nullopt;
  return constant / unit;
}

/// For a numerator that balls could not tell from zero.
std::optional<int> signByAlgebra(const Expr &constant) {
  if (const std::optional<Surd> surd = asSurd(constant))
    return signOfSurd(*surd);
  const Expr rest = splitPositive(constant).rest;
  if (rest.atoms().size() < constant.atoms().size())
    return trySign(rest);
  if (const auto logarithms = asIntegerCombination(constant, Atom::Kind::Log, Atom::Kind::Log))
    return trySign(exp(*logarithms) - 1);
  if (const auto angles = asIntegerCombination(constant, Atom::Kind::ArcTan, Atom::Kind::Pi);
      angles && trySign(1 - *angles * *angles) == 1)
    return trySign(sin(*angles));
  const auto parts = constant.powersOf(Atom(topAtom(constant)));
  const auto vanishes = [](const auto &part) { return trySign(part.second) == 0; };
  if (std::all_of(parts.begin(), parts.end(), vanishes))
    return 0;
  return std::nullopt;
}

} // namespace

std::optional<int> trySign(const Expr &constant) {
  if (const Rational *number = constant.asRational())
    return number->sign();
  if (!constant.isConstant())
    return std::nullopt;
  if (const DoubleBounds quick = encloseInDoubles(constant); quick.lower > 0 || quick.upper < 0)
    return quick.lower > 0 ? 1 : -1;
  if (constant.hasDenominator()) {
    std::optional<int> side = trySign(constant.numerator());
    for (const Power &power : constant.denominatorFactors()) {
      const std::optional<int> below = trySign(Expr(power.atom));
      if (side.value_or(0) == 0 || !below)
        return side == 0 ? side : std::nullopt;
      *side *= (power.exponent / 2).isInteger() ? 1 : *below;
    }
    return side;
  }
  size_t bits = 0;
  for (const Term &term : termsOf(constant))
    bits = std::max(bits, term.coefficient.bits());
  const long likely = 1024 + 4 * static_cast<long>(bits) + 16L * topAtom(constant)->depth;
  if (const std::optional<int> side = signByBalls(constant, 128, likely))
    return side;
  if (const std::optional<int> side = signByAlgebra(constant))
    return side;
  if (annihilatorProvesZero(constant))
    return 0;
  if (const std::optional<int> side = signByBalls(constant, 2 * likely, 16 * likely))
    return side;
  return calciumProvesZero(constant) ? std::optional(0) : std::nullopt;
}

int sign(const Expr &constant) {
  if (const std::optional<int> side = trySign(constant))
    return *side;
  const std::string shown = treeSize(constant) < 40 ? toString(constant) : "a long expression";
  throw Undecided(Undecided::Cause::Sign, "the sign of " + shown + " cannot be proved");
}

} // namespace hydlac::algebra
