#include "algebra/ode/crossing.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/ode/exp_polynomial_zero.h"
#include "algebra/ode/zero_free.h"
#include "algebra/solve/elimination.h"
#include "algebra/stop.h"
#include "algebra/term/functions.h"

#include <algorithm>

namespace hydlac::algebra {
namespace {

using namespace ode;

std::vector<Atom> movingAtoms(const Expr &value) {
  std::vector<Atom> atoms = value.atoms();
  std::erase_if(atoms, [](Atom atom) { return !atom.dependsOn(Symbol::elapsed()); });
  return atoms;
}

bool hasTime(const Crossing &crossing) {
  return crossing.kind == Crossing::Kind::At || crossing.kind == Crossing::Kind::NotBefore;
}

class ZeroSearch {
public:
  ZeroSearch(Decider &decider, ParameterBox box) : decider_(decider), box_(box) {}

  Crossing next(const Expr &gap, const Expr &after) {
    if (auto zero = whileBasesArePositive(gap, after))
      return *zero;
    if (auto zero = inClosedForm(gap, after))
      return *zero;
    Crossing bound = zeroFreeStretch(gap, after, decider_, box_);
    if (bound.kind == Crossing::Kind::NotBefore && bound.time == after && mayFollowSlope_)
      return whileReceding(gap, after);
    return bound;
  }

private:
  std::optional<Crossing> inClosedForm(const Expr &gap, const Expr &after) {
    if (auto polynomial = polynomialIn(gap, x_))
      return firstRoot(std::move(*polynomial), after, decider_);
    checkInterrupt();
    if (gap.hasDenominator() && gap.denominator().dependsOn(x_))
      return ofQuotient(gap, after);
    if (const auto waves = ExpPolynomial::of(gap))
      if (auto zero = firstWaveZero(*waves, after, decider_))
        return zero;
    if (auto zero = byInverting(gap, after))
      return zero;
    if (auto zero = byFactoring(gap, after))
      return zero;
    return bySquaring(gap, after);
  }

  Expr valueAt(const Expr &value, const Expr &time) const { return value.substitute(x_, time); }

  Crossing ofQuotient(const Expr &gap, const Expr &after) {
    const Expr denominator = gap.denominator();
    if (ask(decider_, valueAt(denominator, after), Relation::Equal))
      return notBefore(after);
    Crossing pole = next(denominator, after);
    if (hasTime(pole))
      pole.kind = Crossing::Kind::NotBefore;
    Crossing zero = next(gap.numerator(), after);
    if (hasTime(pole) && hasTime(zero))
      return ask(decider_, zero.time - pole.time, Relation::Less) ? zero : pole;
    return earlier(zero, pole, decider_);
  }

  /// A power is an exponential up to the next zero of its base.
  std::optional<Crossing> whileBasesArePositive(const Expr &gap, const Expr &after) {
    Crossing border = never();
    const Expr plain = withPositiveBases(gap, [&](const Expr &base) {
      if (!ask(decider_, valueAt(base, after), Relation::Greater))
        return false;
      border = earlier(border, next(base, after), decider_);
      return true;
    });
    if (plain == gap)
      return std::nullopt;
    const Crossing zero = next(plain, after);
    if (!hasTime(border) ||
        (hasTime(zero) && ask(decider_, zero.time - border.time, Relation::Less)))
      return zero;
    return notBefore(zero.kind == Crossing::Kind::Always ? after : border.time);
  }

  /// For a + b * f(inner), where f has an inverse and only `inner` varies.
  std::optional<Crossing> byInverting(const Expr &gap, const Expr &after) {
    const std::vector<Atom> atoms = movingAtoms(gap);
    if (atoms.size() != 1)
      return std::nullopt;
    const Atom atom = atoms.front();
    auto powers = gap.powersOf(atom);
    std::stable_partition(powers.begin(), powers.end(),
                          [](const auto &power) { return power.first.isZero(); });
    if (powers.size() == 1)
      powers.insert(powers.begin(), {0, {}});
    if (powers.size() != 2 || !powers[0].first.isZero())
      return std::nullopt;
    if (ask(decider_, powers[1].second, Relation::Equal))
      return next(powers[0].second, after);
    return whenPowerIs({atom, powers[1].first}, -powers[0].second / powers[1].second, after);
  }

  std::optional<Crossing> whenPowerIs(const Power &power, const Expr &level, const Expr &after) {
    const auto whenInnerIs = [&](const Expr &value) {
      return next(power.atom.argument() - value, after);
    };
    const Atom::Kind kind = power.atom.kind();
    if (kind == Atom::Kind::Exp)
      return ask(decider_, level, Relation::Greater) ? whenInnerIs(log(level) / power.exponent)
                                                     : never();
    if (kind == Atom::Kind::Base)
      return ask(decider_, level, Relation::GreaterEqual)
                 ? whenInnerIs(pow(level, 1 / power.exponent))
                 : never();
    if (!power.exponent.isOne())
      return std::nullopt;
    if (kind == Atom::Kind::Log)
      return whenInnerIs(exp(level));
    if (kind != Atom::Kind::ArcTan && kind != Atom::Kind::ArcSin)
      return std::nullopt;
    const Relation inside = kind == Atom::Kind::ArcTan ? Relation::Less : Relation::LessEqual;
    if (!ask(decider_, Formula::compare(2 * level, inside, pi()) &&
                           Formula::compare(-2 * level, inside, pi())))
      return never();
    return whenInnerIs(kind == Atom::Kind::ArcTan ? tan(level) : sin(level));
  }

  std::optional<Crossing> byFactoring(const Expr &gap, const Expr &after) {
    auto factors = factor(gap).factors;
    std::erase_if(factors, [](const auto &part) { return part.second < 0; });
    if (factors.size() == 1 && factors.front().second == 1)
      return std::nullopt;
    Crossing first = never();
    for (const auto &part : factors)
      first = earlier(first, next(part.first, after), decider_);
    return first;
  }

  /// The zeros of p + q * sqrt(r) are those of p^2 - q^2 * r at which p * q <= 0.
  std::optional<Crossing> bySquaring(const Expr &gap, const Expr &after) {
    const std::vector<Atom> atoms = movingAtoms(gap);
    if (atoms.empty() || atoms.back().kind() != Atom::Kind::Base)
      return std::nullopt;
    const auto powers = gap.powersOf(atoms.back());
    if (powers.size() != 2 || !powers[0].first.isZero() || powers[1].first != Rational(1, 2))
      return std::nullopt;
    const Expr &p = powers[0].second;
    const Expr &q = powers[1].second;
    const Expr &r = atoms.back().argument();
    const Expr squared = p * p - q * q * r;
    Expr from = after;
    for (int tries = 0; tries < budgets::falseZeros; ++tries) {
      Crossing zero = next(squared, from);
      // As in |x| - x, which is zero on whole stretches; it can only enter one where p is zero.
      if (zero.kind == Crossing::Kind::Always)
        return ask(decider_, valueAt(gap, from), Relation::Equal) ? notBefore(from) : next(p, from);
      if (zero.kind != Crossing::Kind::At)
        return zero;
      if (ask(decider_, valueAt(r, zero.time), Relation::GreaterEqual) &&
          ask(decider_, valueAt(p * q, zero.time), Relation::LessEqual))
        return zero;
      from = zero.time;
    }
    return notBefore(from);
  }

  /// A gap that moves away from zero cannot reach it before its slope does, or it leaps.
  Crossing whileReceding(const Expr &gap, const Expr &after) {
    const Expr slope = gap.derivative(x_);
    ZeroSearch slopeSearch(decider_, box_);
    slopeSearch.mayFollowSlope_ = false;
    const auto turn = slopeSearch.inClosedForm(slope, after);
    if (!turn)
      return notBefore(after);
    const Expr value = valueAt(gap, after);
    if (turn->kind == Crossing::Kind::Always)
      return next(value, after);
    const auto leading = leadingDerivative(slope, after, decider_);
    if (!leading || ask(decider_, value * valueAt(*leading, after), Relation::Less))
      return notBefore(after);
    Crossing end = *turn;
    for (const Formula &isReal : domainConditions(gap))
      if (isReal.dependsOn(x_))
        end = earlier(end, slopeSearch.next(isReal.difference(), after), decider_);
    if (end.kind == Crossing::Kind::Always)
      return notBefore(after);
    return hasTime(end) ? notBefore(end.time) : never();
  }

  Decider &decider_;
  ParameterBox box_;
  Symbol x_ = Symbol::elapsed();
  bool mayFollowSlope_ = true;
};

/// False if the time occurs anywhere but in the linear argument of a sine or a cosine.
bool collectFrequencies(const Expr &value, std::vector<Expr> &frequencies) {
  for (const Atom atom : movingAtoms(value)) {
    if (atom.kind() == Atom::Kind::Symbol || atom.kind() == Atom::Kind::Root ||
        atom.kind() == Atom::Kind::Power)
      return false;
    const bool isWave = atom.kind() == Atom::Kind::Sin || atom.kind() == Atom::Kind::Cos;
    if (const auto line = isWave ? linearPart(atom.argument(), Symbol::elapsed()) : std::nullopt)
      frequencies.push_back(line->coefficient);
    else if (!collectFrequencies(atom.argument(), frequencies))
      return false;
  }
  return true;
}

} // namespace

Crossing nextZero(const Expr &gap, const Expr &after, Decider &decider, ParameterBox box) {
  return ZeroSearch(decider, box).next(gap, after);
}

std::optional<Expr> periodOf(const Expr &gap) {
  std::vector<Expr> frequencies;
  if (!collectFrequencies(gap, frequencies))
    return std::nullopt;
  const auto measure = commonMeasure(frequencies);
  const int side = measure && measure->isConstant() ? trySign(*measure).value_or(0) : 0;
  if (side == 0)
    return std::nullopt;
  return 2 * side * pi() / *measure;
}

} // namespace hydlac::algebra
