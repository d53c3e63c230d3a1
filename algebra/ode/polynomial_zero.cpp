#include "algebra/ode/polynomial_zero.h"

#include "algebra/budgets.h"
#include "algebra/stop.h"

#include <algorithm>

namespace hydlac::algebra::ode {
namespace {

Formula is(const Expr &value, Relation relation) { return Formula::compare(value, relation); }

/// a * b < 0, asked of the factors so that the degree stays low.
Formula opposite(const Expr &a, const Expr &b) {
  if (const Rational *number = a.asRational())
    return number->isZero() ? Formula::constant(false)
                            : is(b, number->sign() > 0 ? Relation::Less : Relation::Greater);
  return (is(a, Relation::Greater) && is(b, Relation::Less)) ||
         (is(a, Relation::Less) && is(b, Relation::Greater));
}

Crossing linearRoot(const Expr &offset, const Expr &slope, const Expr &after, Decider &decider) {
  const Expr value = after.isZero() ? offset : offset + slope * after;
  if (ask(decider, opposite(slope, value)))
    return at(-offset / slope);
  if (slope.asRational() != nullptr && !slope.isZero())
    return never();
  return ask(decider, is(slope, Relation::Equal) && is(value, Relation::Equal)) ? always()
                                                                                : never();
}

/// `value`, which is not zero, without the radicals that divide it: they do not change its sign.
Expr withoutRadicals(Expr value) {
  if (value.isConstant())
    return value;
  for (const Atom atom : value.atoms()) {
    if (atom.kind() != Atom::Kind::Base)
      continue;
    const auto powers = value.powersOf(atom);
    if (powers.size() == 1 && !powers.front().first.isInteger())
      value = powers.front().second;
  }
  return value;
}

/// The larger or the smaller of the two distinct roots.
Expr quadraticRoot(const Polynomial &p, const Expr &discriminant, bool larger, Decider &decider) {
  const Expr radical = sqrtUpToSign(discriminant);
  const bool isNegative = ask(decider, opposite(p[2], withoutRadicals(radical)));
  return ((isNegative == larger ? -radical : radical) - p[1]) / (2 * p[2]);
}

Crossing firstQuadraticRoot(const Polynomial &p, const Expr &after, Decider &decider) {
  const Expr &bend = p[2];
  const Expr value = p.valueAt(after);
  const Expr slope = after.isZero() ? p[1] : p[1] + 2 * bend * after;
  const Formula turnsLater = opposite(bend, slope);
  if (ask(decider, value, Relation::Equal))
    return ask(decider, turnsLater) ? at(-p[1] / bend - after) : never();
  const bool isBetweenRoots = ask(decider, opposite(bend, value));
  if (!isBetweenRoots && turnsLater.isFalse())
    return never();
  const Expr discriminant = p[1] * p[1] - 4 * bend * p[0];
  if (isBetweenRoots)
    return at(quadraticRoot(p, discriminant, true, decider));
  if (!ask(decider, turnsLater && is(discriminant, Relation::GreaterEqual)))
    return never();
  if (ask(decider, discriminant, Relation::Equal))
    return at(-p[1] / (2 * bend));
  return at(quadraticRoot(p, discriminant, false, decider));
}

/// Counts roots by Sturm's theorem, to name the first one above `after`, which is not a root.
Crossing firstRootByCounting(const Polynomial &p, const Expr &after, Decider &decider) {
  std::vector<Polynomial> chain{p};
  for (Polynomial next = p.derivative(); !next.empty();) {
    chain.push_back(next);
    next = remainder(chain[chain.size() - 2], chain.back());
    for (Expr &coefficient : next)
      coefficient = -coefficient;
    next.dropLeadingZeros([&](const Expr &value) { return ask(decider, value, Relation::Equal); });
  }
  const auto changes = [&](auto signOf) {
    unsigned count = 0;
    int last = 0;
    for (const Polynomial &member : chain) {
      const int sign = signOf(member);
      count += sign * last < 0 ? 1 : 0;
      last = sign == 0 ? last : sign;
    }
    return count;
  };
  const unsigned here =
      changes([&](const Polynomial &q) { return decider.signOf(q.valueAt(after)); });
  if (here == changes([&](const Polynomial &q) { return decider.signOf(q.back()); }))
    return never();
  const unsigned farBelow = changes([&](const Polynomial &q) {
    return decider.signOf(q.size() % 2 == 0 ? -q.back() : q.back());
  });
  return at(root(p.coefficients(), farBelow - here + 1));
}

/// Descartes' rule: with no change of sign among the coefficients there is no positive root.
bool hasNoPositiveRoot(const Polynomial &p, Decider &decider) {
  std::vector<Formula> changes;
  for (size_t k = 0; k + 1 < p.size(); ++k)
    changes.push_back(opposite(p.back(), p[k]));
  return !ask(decider, Formula::any(std::move(changes)));
}

/// How deep roots of higher degree are nested in `value`.
unsigned rootDepth(const Expr &value) {
  unsigned depth = 0;
  for (const Atom atom : value.atoms()) {
    if (atom.kind() == Atom::Kind::Base)
      depth = std::max(depth, rootDepth(atom.argument()));
    else if (atom.kind() == Atom::Kind::Root)
      for (const Expr &coefficient : atom.coefficients())
        depth = std::max(depth, 1 + rootDepth(coefficient));
  }
  return depth;
}

/// Each root over another multiplies the size of all later values by its degree.
bool isTooNested(const Expr &coefficient) {
  return rootDepth(coefficient) > (coefficient.isConstant() ? budgets::maxRootDepth : 0);
}

std::optional<Crossing> firstIrreducibleRoot(const Polynomial &p, const Expr &after,
                                             Decider &decider) {
  const Polynomial ahead = shifted(p, after);
  if (hasNoPositiveRoot(ahead, decider))
    return never();
  const size_t degree = p.degree();
  const auto isZero = [](const Expr &value) { return value.isZero(); };
  if (std::all_of(ahead.begin() + 1, ahead.end() - 1, isZero))
    return at(after + pow(-ahead.front() / ahead.back(), Rational(1, static_cast<long>(degree))));
  const bool isRational =
      std::all_of(p.begin(), p.end(), [](const Expr &c) { return c.isZero() || c.asRational(); });
  if (degree > (isRational ? budgets::maxRationalRootDegree : budgets::maxOtherRootDegree))
    return std::nullopt;
  if (!hasConstantCoefficients(p))
    return firstRootByCounting(p, after, decider);
  for (const Expr &candidate : realRoots(p.coefficients()))
    if (ask(decider, candidate - after, Relation::Greater))
      return at(candidate);
  return never();
}

} // namespace

Crossing earlier(const Crossing &a, const Crossing &b, Decider &decider) {
  if (a.kind == Crossing::Kind::Always || b.kind == Crossing::Kind::Never)
    return a;
  if (b.kind == Crossing::Kind::Always || a.kind == Crossing::Kind::Never)
    return b;
  const Relation wins = a.kind == Crossing::Kind::At ? Relation::LessEqual : Relation::Less;
  return ask(decider, a.time - b.time, wins) ? a : b;
}

std::optional<Crossing> firstRoot(Polynomial polynomial, const Expr &after, Decider &decider) {
  while (polynomial.size() > 2 && ask(decider, polynomial.back(), Relation::Equal))
    polynomial.pop_back();
  if (polynomial.size() <= 2) {
    polynomial.resize(2);
    return linearRoot(polynomial[0], polynomial[1], after, decider);
  }
  if (polynomial.size() == 3)
    return firstQuadraticRoot(polynomial, after, decider);
  checkInterrupt();
  if (std::any_of(polynomial.begin(), polynomial.end(), isTooNested) &&
      !(polynomial.size() == 4 && after.isZero() && polynomial.front().isZero()))
    return std::nullopt;
  // Dividing out an irrational root would only hide the other roots under new radicals.
  const bool mayDeflate =
      after.isZero() || after.asRational() != nullptr || !hasConstantCoefficients(polynomial);
  if (mayDeflate && ask(decider, polynomial.valueAt(after), Relation::Equal))
    return firstRoot(quotient(polynomial, {-after, 1}), after, decider);
  Crossing first = never();
  for (const auto &[part, multiplicity] : factorsOf(polynomial)) {
    const auto next = part.size() <= 3 ? firstRoot(part, after, decider)
                                       : firstIrreducibleRoot(part, after, decider);
    if (!next)
      return std::nullopt;
    first = earlier(first, *next, decider);
  }
  return first;
}

} // namespace hydlac::algebra::ode
