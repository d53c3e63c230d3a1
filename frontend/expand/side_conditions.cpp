#include "frontend/expand/side_conditions.h"

#include "algebra/logic/domain.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace hydlac::frontend {

namespace {

using algebra::Atom;
using algebra::Expr;
using algebra::Formula;
using algebra::Relation;

/// A condition that the solver cannot settle at once is carried, which is always right.
constexpr unsigned thoroughness = 1;

/// The two witnesses have a value exactly where `bound` holds, and are never zero. They differ so
/// that no formula folds the one against the other.
SideCondition withWitnesses(const Formula &bound, const Expr &first, const Expr &second) {
  return {bound, Formula::compare(first, Relation::NotEqual),
          Formula::compare(second, Relation::Equal)};
}

/// For the condition of one of the Power atoms in `term`.
SideCondition ofPower(const Formula &condition, const Expr &term) {
  const std::vector<Atom> atoms = algebra::varyingAtoms(term);
  const auto power = llvm::find_if(atoms, [&](Atom atom) {
    return atom.kind() == Atom::Kind::Power &&
           llvm::is_contained(algebra::domainConditions(Expr(atom)), condition);
  });
  HYDLAC_ASSERT(power != atoms.end(), "only a power needs other than an inequality");
  const Expr square(*power, 2);
  return withWitnesses(Formula::compare(square + 1, Relation::NotEqual), square + 1, square + 2);
}

SideCondition sideCondition(const Formula &condition, const Expr &term) {
  if (condition.kind() != Formula::Kind::Compare || condition.relation() == Relation::Equal)
    return ofPower(condition, term);
  const Expr &value = condition.difference();
  if (condition.relation() == Relation::NotEqual)
    return withWitnesses(condition, pow(value, -1), pow(value, -2));
  const Expr root = sqrt(condition.relation() == Relation::GreaterEqual ? value : -value);
  return withWitnesses(condition, root + 1, root + 2);
}

/// `domainConditions`, with `x > 0` as `x >= 0` and `x != 0`, since either may be lost alone.
std::vector<Formula> conditionsOf(const Expr &term) {
  std::vector<Formula> conditions;
  for (const Formula &condition : algebra::domainConditions(term)) {
    const Relation relation = condition.relation();
    if (relation != Relation::Greater && relation != Relation::Less) {
      conditions.push_back(condition);
      continue;
    }
    const Formula onBorder = Formula::compare(condition.difference(), Relation::Equal);
    conditions.insert(conditions.end(), {condition || onBorder, !onBorder});
  }
  return conditions;
}

} // namespace

std::vector<SideCondition> lostConditions(llvm::ArrayRef<Expr> partialTerms,
                                          const Expr &simplified) {
  std::vector<SideCondition> lost;
  if (partialTerms.empty())
    return lost;
  const std::vector<Formula> kept = conditionsOf(simplified);
  std::unordered_set<Formula> seen(kept.begin(), kept.end());
  for (const Expr &term : partialTerms)
    for (const Formula &condition : conditionsOf(term))
      if (seen.insert(condition).second &&
          algebra::satisfiable(!condition, thoroughness) != algebra::Truth::False)
        lost.push_back(sideCondition(condition, term));
  return lost;
}

Formula restricted(const Formula &comparison, llvm::ArrayRef<SideCondition> conditions) {
  if (conditions.empty())
    return comparison;
  // Where a condition fails, neither the conjunction can be true nor the disjunction false.
  std::vector<Formula> conjuncts{comparison};
  std::vector<Formula> disjuncts;
  for (const SideCondition &condition : conditions) {
    conjuncts.push_back(condition.alwaysTrue);
    disjuncts.push_back(condition.alwaysFalse);
  }
  return Formula::all(std::move(conjuncts)) || Formula::any(std::move(disjuncts));
}

Formula joinGuards(Formula::Kind kind, std::vector<Formula> parts) {
  const bool isConjunction = kind == Formula::Kind::And;
  const auto join = isConjunction ? Formula::all : Formula::any;
  if (Formula result = join(parts); result != Formula::constant(!isConjunction))
    return result;
  for (Formula &part : parts)
    part = part.mapComparisons([](const Formula &comparison) {
      return restricted(comparison, lostConditions(comparison.difference(), {}));
    });
  return join(std::move(parts));
}

} // namespace hydlac::frontend
