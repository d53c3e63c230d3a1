#include "algebra/ode/border.h"

#include "algebra/logic/domain.h"
#include "algebra/number/numeric.h"
#include "algebra/term/functions.h"

#include <llvm/ADT/STLExtras.h>

#include <numeric>

namespace hydlac::algebra {
namespace {

bool hasArgument(Atom atom) {
  return !atom.isConstant() && atom.kind() != Atom::Kind::Symbol &&
         atom.kind() != Atom::Kind::Root && atom.kind() != Atom::Kind::Power;
}

bool isVaryingBase(Atom atom) { return atom.kind() == Atom::Kind::Base && !atom.isConstant(); }

void addBorders(const Power &radical, std::vector<Border> &borders) {
  const Expr &radicand = radical.atom.argument();
  for (const auto &[gap, multiplicity] : factor(radicand).factors) {
    const std::optional<long> index = (radical.exponent * multiplicity).denominator().toLong();
    if (multiplicity % 2 == 0 || gap.isConstant() || !index)
      continue;
    const auto known =
        llvm::find_if(borders, [&gap = gap](const Border &border) { return border.gap == gap; });
    if (known == borders.end())
      borders.push_back({gap, radicand / pow(gap, multiplicity), *index});
    else
      known->index = std::lcm(known->index, *index);
  }
}

/// Without those inside other atoms.
void addOwnBorders(const Expr &value, std::vector<Border> &borders) {
  if (llvm::none_of(value.atoms(), isVaryingBase))
    return;
  for (const Product &term : value.terms())
    for (const Power &power : term.powers)
      if (isVaryingBase(power.atom))
        addBorders(power, borders);
}

Expr drawOutOfPower(const Power &power, Symbol root) {
  if (!hasArgument(power.atom) || !power.atom.dependsOn(root))
    return Expr(power.atom, power.exponent);
  const Expr argument = drawOut(power.atom.argument(), root);
  if (power.atom.kind() != Atom::Kind::Base || argument.isZero())
    return pow(applyFunction(power.atom.kind(), argument), power.exponent);
  const long order = orderIn(argument, root);
  const Expr rest = argument / pow(root, order);
  if (rest.isConstant() && trySign(rest) != 1)
    return pow(argument, power.exponent);
  return pow(root, power.exponent * order) * pow(rest, power.exponent);
}

} // namespace

std::vector<Border> bordersOf(std::span<const Expr> values) {
  std::vector<Border> borders;
  for (const Expr &value : values) {
    if (value.isConstant() || value.asSymbol())
      continue;
    addOwnBorders(value, borders);
    for (const Atom atom : varyingAtoms(value))
      if (hasArgument(atom))
        addOwnBorders(atom.argument(), borders);
  }
  return borders;
}

Expr drawOut(const Expr &value, Symbol root) {
  if (llvm::none_of(value.atoms(),
                    [&](Atom atom) { return hasArgument(atom) && atom.dependsOn(root); }))
    return value;
  std::vector<Expr> terms;
  for (const Product &term : value.terms()) {
    Expr &product = terms.emplace_back(term.coefficient);
    for (const Power &power : term.powers)
      product *= drawOutOfPower(power, root);
  }
  Expr result = sum(terms);
  for (const Power &divisor : value.denominatorFactors())
    result /= drawOutOfPower(divisor, root);
  return result;
}

long orderIn(const Expr &value, Symbol root) {
  const Atom atom(root.data());
  const auto lowest = [&](const Expr &polynomial) {
    return polynomial.powersOf(atom).front().first.toLong().value_or(0);
  };
  return lowest(value.numerator()) - lowest(value.denominator());
}

Undecided severalSolutions(Symbol state) {
  return {Undecided::Cause::Unsupported,
          "the flow of " + state.toString() +
              " is not smooth here, so it may have several solutions"};
}

} // namespace hydlac::algebra
