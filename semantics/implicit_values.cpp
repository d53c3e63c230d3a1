#include "semantics/implicit_values.h"

#include "algebra/logic/domain.h"
#include "algebra/number/numeric.h"
#include "algebra/poly/univariate.h"
#include "algebra/solve/elimination.h"
#include "algebra/term/print.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics {
namespace {

using algebra::Atom;
using algebra::Power;
using algebra::Relation;
using algebra::SignSet;

std::optional<algebra::Polynomial> constantPolynomialIn(const Expr &value, Symbol unknown) {
  auto polynomial = algebra::polynomialIn(value, unknown);
  return polynomial && hasConstantCoefficients(*polynomial) ? polynomial : std::nullopt;
}

/// Is it real and smooth at every value of the unknown?
bool isSmoothIn(const Expr &equation, Symbol unknown) {
  const auto isStep = [&](Atom atom) {
    return atom.dependsOn(unknown) &&
           (atom.kind() == Atom::Kind::Floor || atom.kind() == Atom::Kind::Sign ||
            atom.kind() == Atom::Kind::Root || atom.kind() == Atom::Kind::Power);
  };
  return llvm::none_of(algebra::varyingAtoms(equation), isStep) &&
         llvm::all_of(algebra::domainConditions(equation), [&](const Formula &condition) {
           return !condition.dependsOn(unknown) ||
                  (condition.relation() == Relation::NotEqual &&
                   algebra::isEvidentlyNonzero(condition.difference()));
         });
}

/// For a quotient of polynomials in the unknown alone.
bool isAwayFromZero(const Expr &slope, Symbol unknown) {
  const auto above = constantPolynomialIn(slope.numerator(), unknown);
  const auto below = constantPolynomialIn(slope.denominator(), unknown);
  return above && below && above->size() >= below->size() &&
         algebra::realRoots(above->coefficients()).empty() &&
         algebra::realRoots(below->coefficients()).empty() &&
         algebra::trySign(slope.substitute(unknown, 0)) == 1;
}

/// Where `slope` has a positive lower bound over all values of the unknown. Its terms must be
/// squares and exponentials, which only add to the terms without the unknown, or waves, which take
/// no more than their amplitudes from those.
Formula whereAwayFromZero(const Expr &slope, Symbol unknown) {
  if (isAwayFromZero(slope, unknown))
    return {};
  const Expr denominator = slope.denominator();
  if (denominator.dependsOn(unknown))
    return Formula::constant(false);
  const auto isFixed = [&](const Power &power) { return !power.atom.dependsOn(unknown); };
  const auto isNotNegative = [](const Power &power) {
    return power.atom.kind() == Atom::Kind::Exp || (power.exponent / 2).isInteger();
  };
  const auto isWave = [](const Power &power) {
    return power.atom.kind() == Atom::Kind::Sin || power.atom.kind() == Atom::Kind::Cos;
  };
  std::vector<Formula> conditions;
  Expr base;
  // The amplitude of the one wave whose sign may be unknown.
  Expr swing;
  for (algebra::Product term : slope.terms()) {
    const auto split = std::stable_partition(term.powers.begin(), term.powers.end(), isFixed);
    const std::vector<Power> varying(split, term.powers.end());
    term.powers.erase(split, term.powers.end());
    const Expr coefficient = Expr(term) / denominator;
    const std::optional<int> side =
        coefficient.isConstant() ? algebra::trySign(coefficient) : std::nullopt;
    if (varying.empty()) {
      base += coefficient;
    } else if (llvm::all_of(varying, isNotNegative) && side != -1) {
      conditions.push_back(Formula::compare(coefficient, Relation::GreaterEqual));
    } else if (llvm::all_of(varying, isWave) && side) {
      base -= coefficient * *side;
    } else if (llvm::all_of(varying, isWave) && swing.isZero()) {
      swing = coefficient;
    } else {
      return Formula::constant(false);
    }
  }
  for (const Expr &trough : {base - swing, base + swing})
    conditions.push_back(Formula::compare(trough, Relation::Greater));
  return Formula::all(std::move(conditions));
}

/// Something without the value that has the sign of `factor`.
std::optional<Expr> withSignOf(const Expr &factor, const ImplicitValue &value) {
  if (!factor.dependsOn(value.unknown))
    return factor;
  const auto excessOver = [&](const Expr &level) {
    return -value.equation.substitute(value.unknown, level);
  };
  if (const auto line = algebra::firstPivot(factor, value.unknown, algebra::isConstantPivot))
    return excessOver(line->solution()) * algebra::sign(line->coefficient);
  const auto polynomial = constantPolynomialIn(factor, value.unknown);
  if (!polynomial || polynomial->degree() != 2)
    return std::nullopt;
  const std::vector<Expr> roots = algebra::realRoots(polynomial->coefficients());
  const int side = algebra::sign(polynomial->back());
  return roots.empty() ? side : excessOver(roots.front()) * excessOver(roots.back()) * side;
}

Formula eliminateFrom(const Formula &comparison, const ImplicitValue &value) {
  const Expr &difference = comparison.difference();
  if (!difference.dependsOn(value.unknown))
    return comparison;
  const algebra::Factorization parts = algebra::factor(difference);
  Expr product = parts.unit.leadingCoefficient().sign();
  for (const auto &[factor, multiplicity] : parts.factors) {
    const std::optional<Expr> alike = withSignOf(factor, value);
    if (!alike)
      return comparison;
    product *= pow(*alike, multiplicity);
  }
  return Formula::compare(product, comparison.relation());
}

} // namespace

std::optional<ImplicitValue> implicitValueOf(const Expr &equation, Symbol unknown) {
  if (algebra::linearPart(equation, unknown) || !isSmoothIn(equation, unknown))
    return std::nullopt;
  std::optional<ImplicitValue> found;
  for (const Expr &rising : {equation, -equation})
    if (const Formula condition = whereAwayFromZero(rising.derivative(unknown), unknown);
        !condition.isFalse() && !found)
      found = {unknown, rising, condition};
  return found;
}

ImplicitValues::ImplicitValues(const Formula &bounds, SymbolTest isUnknown, SymbolTest isChosen) {
  if (bounds.isTrue())
    return;
  std::vector<Formula> equations = bounds.conjuncts();
  std::erase_if(equations, std::not_fn(std::mem_fn(&Formula::isEquation)));
  const auto take = [&](const Formula &equation) {
    std::vector<Symbol> unknowns = equation.symbols();
    std::erase_if(unknowns,
                  [&](Symbol symbol) { return !isUnknown(symbol) || determines(symbol); });
    if (unknowns.size() > 1)
      std::erase_if(unknowns, isChosen);
    const std::optional<ImplicitValue> value =
        unknowns.size() == 1 ? implicitValueOf(equation.difference(), unknowns[0]) : std::nullopt;
    if (value)
      values_.push_back(*value);
    return value.has_value();
  };
  while (std::erase_if(equations, take) > 0)
    continue;
}

ImplicitValues::ImplicitValues(const Instant &instant)
    : ImplicitValues(
          instant.bounds, [&](Symbol symbol) { return llvm::is_contained(instant.open, symbol); },
          [&](Symbol symbol) {
            return llvm::any_of(instant.bounds.conjuncts(), [&](const Formula &bound) {
              return !bound.isEquation() && bound.dependsOn(symbol);
            });
          }) {}

ImplicitValues::ImplicitValues(const Interval &interval)
    : ImplicitValues(
          interval.bounds, [&](Symbol symbol) { return llvm::is_contained(interval.open, symbol); },
          [](Symbol /*input*/) { return false; }) {}

bool ImplicitValues::determines(Symbol symbol) const {
  return llvm::any_of(values_, [&](const ImplicitValue &value) { return value.unknown == symbol; });
}

Formula ImplicitValues::condition() const {
  Formula all;
  for (const ImplicitValue &value : values_)
    all = all && value.condition;
  return all;
}

Formula ImplicitValues::eliminate(const Formula &formula) const {
  Formula result = formula;
  for (const ImplicitValue &value : llvm::reverse(values_))
    result = result.mapComparisons(
        [&](const Formula &comparison) { return eliminateFrom(comparison, value); });
  return result;
}

Formula ImplicitValues::eliminate(const Formula &formula, bool otherwise) const {
  if (empty())
    return formula;
  return eliminate(formula).mapComparisons([&](const Formula &comparison) {
    const bool isLeft =
        llvm::any_of(comparison.symbols(), [&](Symbol symbol) { return determines(symbol); });
    return isLeft ? Formula::constant(otherwise) : comparison;
  });
}

Formula ImplicitValues::without(const Formula &bounds) const {
  if (empty())
    return bounds;
  std::vector<Formula> parts = bounds.conjuncts();
  for (const ImplicitValue &value : llvm::reverse(values_)) {
    const auto readsIt = [&](const Formula &part) { return part.dependsOn(value.unknown); };
    if (llvm::count_if(parts, readsIt) == 1)
      std::erase_if(parts, readsIt);
  }
  return Formula::all(std::move(parts));
}

algebra::Undecided ImplicitValues::noClosedForm() const {
  const ImplicitValue &first = values_.front();
  return {algebra::Undecided::Cause::NoClosedForm,
          "the solution for " + first.unknown.toString() + " of " +
              algebra::toString(Formula::compare(first.equation, Relation::Equal)) +
              " has no closed form"};
}

} // namespace hydlac::semantics
