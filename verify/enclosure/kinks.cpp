#include "verify/enclosure/kinks.h"

#include "algebra/term/functions.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

using algebra::Atom;
using algebra::Expr;
using algebra::Formula;
using algebra::Relation;

bool hasArgument(Atom atom) {
  return !atom.isConstant() && atom.kind() != Atom::Kind::Symbol &&
         atom.kind() != Atom::Kind::Root && atom.kind() != Atom::Kind::Power;
}

} // namespace

Expr Kink::replaceIn(const Expr &expr, const Expr &side) const {
  const auto replace = [&](const algebra::Power &power) {
    if (power.atom == atom)
      return pow(side, power.exponent * 2);
    if (!hasArgument(power.atom))
      return Expr(power.atom, power.exponent);
    return pow(applyFunction(power.atom.kind(), replaceIn(power.atom.argument(), side)),
               power.exponent);
  };
  Expr result;
  for (const algebra::Product &term : expr.terms()) {
    Expr product = term.coefficient;
    for (const algebra::Power &power : term.powers)
      product *= replace(power);
    result += product;
  }
  for (const algebra::Power &factor : expr.denominatorFactors())
    result /= replace(factor);
  return result;
}

std::optional<Kink> findKink(const Expr &expr) {
  for (const Atom atom : expr.atoms()) {
    if (!hasArgument(atom))
      continue;
    if (std::optional<Kink> inner = findKink(atom.argument()))
      return inner;
    if (atom.kind() != Atom::Kind::Base)
      continue;
    const algebra::Factorization square = algebra::factor(atom.argument());
    if (square.factors.empty() || square.unit.leadingCoefficient().sign() < 0 ||
        llvm::any_of(square.factors, [](const auto &factor) { return factor.second % 2 != 0; }))
      continue;
    Expr inside = sqrt(square.unit);
    for (const auto &[factor, multiplicity] : square.factors)
      inside *= pow(factor, multiplicity / 2);
    return Kink{atom, inside};
  }
  return std::nullopt;
}

Formula withoutKinks(const Expr &difference, Relation relation) {
  const std::optional<Kink> kink = findKink(difference);
  if (!kink)
    return Formula::compare(difference, relation);
  const Formula above = withoutKinks(kink->replaceIn(difference, kink->inside), relation);
  const Formula below = withoutKinks(kink->replaceIn(difference, -kink->inside), relation);
  const Formula isAbove = Formula::compare(kink->inside, Relation::GreaterEqual);
  // The last case adds nothing, but settles the truth where the side is not known.
  return Formula::any({isAbove && above, !isAbove && below, above && below});
}

} // namespace hydlac::verify::enclosure
