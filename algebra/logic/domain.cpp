#include "algebra/logic/domain.h"

#include "algebra/number/numeric.h"
#include "algebra/solve/elimination.h"
#include "algebra/term/expr_data.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallPtrSet.h>

namespace hydlac::algebra {
namespace {

using Seen = llvm::SmallPtrSet<const AtomData *, 16>;

void forEachOperand(Atom atom, llvm::function_ref<void(const Expr &)> visit) {
  if (atom.kind() == Atom::Kind::Root)
    llvm::for_each(atom.coefficients(), visit);
  else if (atom.kind() != Atom::Kind::Symbol && atom.kind() != Atom::Kind::Pi)
    visit(atom.argument());
  if (atom.kind() == Atom::Kind::Power)
    visit(atom.exponent());
}

void collectAtoms(const Expr &value, Seen &seen, std::vector<Atom> &atoms) {
  if (value.isConstant())
    return;
  for (const Atom atom : value.atoms()) {
    if (atom.isConstant() || !seen.insert(atom.data()).second)
      continue;
    forEachOperand(atom, [&](const Expr &operand) { collectAtoms(operand, seen, atoms); });
    atoms.push_back(atom);
  }
}

void addCondition(Formula condition, std::vector<Formula> &conditions) {
  if (!condition.isTrue() && !llvm::is_contained(conditions, condition))
    conditions.push_back(std::move(condition));
}

void addCondition(const Expr &value, Relation relation, std::vector<Formula> &conditions) {
  addCondition(Formula::compare(value, relation), conditions);
}

Formula domainOfPower(const Expr &base, const Expr &exponent) {
  const Formula isWhole = Formula::compare(sin(pi() * exponent), Relation::Equal);
  return Formula::any({Formula::compare(base, Relation::Greater),
                       Formula::compare(base, Relation::Equal) &&
                           Formula::compare(exponent, Relation::GreaterEqual),
                       Formula::compare(base, Relation::Less) && isWhole});
}

/// What the radicals and the denominator of `value` itself demand.
void addOwnConditions(const Expr &value, std::vector<Formula> &conditions) {
  if (value.isConstant())
    return;
  const auto isRadical = [](Atom atom) {
    return atom.kind() == Atom::Kind::Base && !atom.isConstant();
  };
  if (llvm::any_of(value.atoms(), isRadical))
    for (const Product &term : value.terms())
      for (const Power &power : term.powers)
        if (isRadical(power.atom))
          addCondition(power.atom.argument(), Relation::GreaterEqual, conditions);
  for (const Power &power : value.denominatorFactors())
    if (!power.atom.isConstant())
      addCondition(Expr(power.atom), Relation::NotEqual, conditions);
}

} // namespace

std::vector<Atom> varyingAtoms(const Expr &value) {
  Seen seen;
  std::vector<Atom> atoms;
  collectAtoms(value, seen, atoms);
  return atoms;
}

bool isTranscendental(Atom atom) {
  return atom.kind() != Atom::Kind::Symbol && atom.kind() != Atom::Kind::Base &&
         atom.kind() != Atom::Kind::Root;
}

bool isPolynomial(const Expr &value) {
  // This is asked of every comparison in every phase, so it builds no list of atoms.
  if (value.isConstant())
    return true;
  const auto isConstant = [](const AtomPower &power) { return Atom(power.atom).isConstant(); };
  return llvm::all_of(value.data()->denominator, isConstant) &&
         llvm::all_of(termsOf(value), [&](const Term &term) {
           return llvm::all_of(term.monomial, [&](const AtomPower &power) {
             return power.atom->kind == Atom::Kind::Symbol || isConstant(power);
           });
         });
}

bool isLinear(const Expr &value) {
  return !value.hasDenominator() && llvm::all_of(termsOf(value), [](const Term &term) {
    const Monomial &powers = term.monomial;
    return powers.empty() || (powers.size() == 1 && powers[0].exponent.isOne() &&
                              powers[0].atom->kind == Atom::Kind::Symbol);
  });
}

bool isLinear(const Formula &formula) {
  return isLinear(formula.difference()) &&
         llvm::all_of(formula.parts(), [](const Formula &part) { return isLinear(part); });
}

std::vector<Formula> domainConditions(const Expr &value) {
  std::vector<Formula> conditions;
  for (const Atom atom : varyingAtoms(value)) {
    forEachOperand(atom, [&](const Expr &operand) { addOwnConditions(operand, conditions); });
    if (atom.kind() == Atom::Kind::Log) {
      addCondition(atom.argument(), Relation::Greater, conditions);
    } else if (atom.kind() == Atom::Kind::ArcSin) {
      addCondition(atom.argument() + 1, Relation::GreaterEqual, conditions);
      addCondition(atom.argument() - 1, Relation::LessEqual, conditions);
    } else if (atom.kind() == Atom::Kind::Power) {
      addCondition(domainOfPower(atom.argument(), atom.exponent()), conditions);
    }
  }
  addOwnConditions(value, conditions);
  return conditions;
}

Formula guarded(const Formula &formula) {
  return formula.mapComparisons([](const Formula &comparison) {
    std::vector<Formula> parts = domainConditions(comparison.difference());
    if (parts.empty())
      return comparison;
    const Relation relation = comparison.relation();
    const bool asksOnlyForValue = (relation == Relation::Equal || relation == Relation::NotEqual) &&
                                  isEvidentlyNonzero(comparison.difference().numerator());
    parts.push_back(asksOnlyForValue ? Formula::constant(relation == Relation::NotEqual)
                                     : comparison);
    return Formula::all(std::move(parts));
  });
}

Formula substituteDefined(const Formula &formula, Substitution replacement) {
  return formula.mapComparisons([&](const Formula &comparison) {
    try {
      return comparison.substitute(replacement);
    } catch (const DomainError &) {
      return Formula::constant(false);
    }
  });
}

Expr valueAt(const Expr &value, const Point &point) {
  return value.substitute([&](Symbol symbol) -> std::optional<Expr> {
    for (const auto &[name, coordinate] : point)
      if (name == symbol)
        return coordinate;
    return Expr();
  });
}

bool holdsAt(const Formula &formula, const Point &point) {
  // There is no negation above a comparison, so one that is not proved may count as false.
  const auto isProved = [&](const Formula &comparison) {
    std::optional<int> found;
    try {
      succeeds([&] { found = trySign(valueAt(comparison.difference(), point)); });
    } catch (const DomainError &) {
      return Truth::False;
    }
    return truthOf(found && admits(comparison.relation(), *found));
  };
  return formula.truth(isProved) == Truth::True;
}

void overwrite(Point &point, const Point &coordinates) {
  for (const auto &coordinate : coordinates) {
    const auto place =
        llvm::find_if(point, [&](const auto &old) { return old.first == coordinate.first; });
    if (place == point.end())
      point.push_back(coordinate);
    else
      place->second = coordinate.second;
  }
}

} // namespace hydlac::algebra
