#include "passes/urgency/conditions.h"

#include "passes/urgency/refusal.h"

namespace hydlac::backends {
namespace {

constexpr size_t maxDisjuncts = 50'000;

} // namespace

bool isConvexAtom(const Formula &formula) {
  return formula.kind() == Formula::Kind::Compare && formula.relation() != Relation::NotEqual;
}

std::vector<Formula> alternativesOf(const Formula &clause) {
  if (clause.kind() == Formula::Kind::Compare)
    return {hasSign(clause.difference(), -1), hasSign(clause.difference(), 1)};
  return clause.parts();
}

Formula convexPart(const Formula &condition) {
  std::vector<Formula> parts = condition.conjuncts();
  llvm::erase_if(parts, [](const Formula &part) { return !isConvexAtom(part) && !part.isFalse(); });
  return Formula::all(std::move(parts));
}

size_t pieceCount(const Formula &condition) {
  if (condition.kind() == Formula::Kind::Compare)
    return isConvexAtom(condition) ? 1 : 2;
  const bool isUnion = condition.kind() == Formula::Kind::Or;
  size_t count = isUnion ? 0 : 1;
  for (const Formula &part : condition.parts())
    count = std::min(isUnion ? count + pieceCount(part) : count * pieceCount(part), maxDisjuncts);
  return count;
}

Formula changesSomething(const Assignments &assignments) {
  std::vector<Formula> changes;
  for (const auto &[target, value] : assignments)
    changes.push_back(!isZero(value - target));
  return Formula::any(std::move(changes));
}

Formula isZero(const Expr &value) { return Formula::compare(value, Relation::Equal); }

Formula hasSign(const Expr &value, int side, bool orZero) {
  const Relation above = orZero ? Relation::GreaterEqual : Relation::Greater;
  return Formula::compare(value, side > 0 ? above : mirrored(above));
}

bool isStrict(const Formula &comparison) { return !admits(comparison.relation(), 0); }

std::optional<size_t> degreeOf(const Expr &value) {
  if (!value.denominator().isConstant())
    return std::nullopt;
  size_t degree = 0;
  for (const algebra::Product &product : value.terms()) {
    size_t own = 0;
    for (const algebra::Power &power : product.powers) {
      if (power.atom.kind() == algebra::Atom::Kind::Symbol)
        own += static_cast<size_t>(power.exponent.toLong().value_or(0));
      else if (!power.atom.isConstant())
        return std::nullopt;
    }
    degree = std::max(degree, own);
  }
  return degree;
}

bool mentionsAny(const std::vector<Symbol> &symbols, const std::vector<Symbol> &wanted) {
  return llvm::any_of(symbols, [&](Symbol symbol) { return llvm::is_contained(wanted, symbol); });
}

Formula factsAbout(const Formula &facts, const std::vector<Symbol> &symbols) {
  std::vector<Formula> kept = facts.conjuncts();
  llvm::erase_if(kept, [&](const Formula &fact) {
    return llvm::any_of(fact.symbols(),
                        [&](Symbol symbol) { return !llvm::is_contained(symbols, symbol); });
  });
  return Formula::all(std::move(kept));
}

bool Pruner::isPossible(const Formula &condition) {
  if (condition.isTrue() || condition.isFalse())
    return condition.isTrue();
  if (const auto entry = known_.find(condition); entry != known_.end())
    return entry->second;
  return known_[condition] = algebra::Assumptions(refuter_).with(condition).arePossible();
}

bool Pruner::seemsPossible(const Formula &condition) {
  bool isAffine = true;
  condition.forEachComparison([&](const Formula &each) {
    isAffine = isAffine && degreeOf(each.difference()).value_or(2) < 2;
  });
  return isAffine ? isPossible(condition)
                  : algebra::Assumptions(quickRefuter_).with(condition).arePossible();
}

std::vector<Formula> Pruner::disjuncts(const Formula &condition, const Formula &context) {
  return narrow({}, condition, context);
}

std::vector<Formula> Pruner::narrow(const Formula &conjunction, const Formula &condition,
                                    const Formula &context) {
  std::vector<Formula> atoms{conjunction};
  std::vector<Formula> clauses;
  for (const Formula &part : condition.conjuncts())
    (isConvexAtom(part) || part.isFalse() ? atoms : clauses).push_back(part);
  std::vector<Formula> found{Formula::all(std::move(atoms))};
  if (!seemsPossible(context && found.front()))
    return {};
  for (const Formula &clause : clauses) {
    std::vector<Formula> next;
    for (const Formula &sofar : found) {
      if (!seemsPossible(Formula::all({context, sofar, !clause}))) {
        next.push_back(sofar);
        continue;
      }
      for (const Formula &alternative : alternativesOf(clause))
        llvm::append_range(next, narrow(sofar, alternative, context));
      if (next.size() > maxDisjuncts)
        throw ExportRefused("a condition falls into more than " + std::to_string(maxDisjuncts) +
                            " convex pieces; --emit=automaton can express it");
    }
    found = std::move(next);
  }
  return found;
}

} // namespace hydlac::backends
