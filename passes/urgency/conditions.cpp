#include "passes/urgency/conditions.h"

#include "ir/budgets.h"
#include "ir/network/refusal.h"
#include "passes/urgency/cover.h"

namespace hydlac::passes {
std::vector<Formula> alternativesOf(const Formula &clause) {
  if (clause.kind() == Formula::Kind::Compare)
    return {Formula::hasSign(clause.difference(), SignSet::Negative),
            Formula::hasSign(clause.difference(), SignSet::Positive)};
  return clause.parts();
}

Formula convexPart(const Formula &condition) {
  std::vector<Formula> parts = condition.conjuncts();
  llvm::erase_if(parts,
                 [](const Formula &part) { return !ir::isConvexAtom(part) && !part.isFalse(); });
  return Formula::all(std::move(parts));
}

size_t pieceCount(const Formula &condition) {
  if (condition.kind() == Formula::Kind::Compare)
    return ir::isConvexAtom(condition) ? 1 : 2;
  const bool isUnion = condition.kind() == Formula::Kind::Or;
  size_t count = isUnion ? 0 : 1;
  for (const Formula &part : condition.parts())
    count = std::min(isUnion ? count + pieceCount(part) : count * pieceCount(part),
                     budgets::convexPieces.value());
  return count;
}

std::optional<std::vector<Formula>> evidentPieces(const Formula &condition,
                                                  const Formula &context) {
  const Formula convex = convexPart(condition);
  std::vector<Formula> clauses = condition.conjuncts();
  llvm::erase_if(clauses, ir::isConvexAtom);
  auto pieces = coverOf(Formula::all(std::move(clauses)), convex && convexPart(context));
  if (!pieces)
    return pieces;
  for (Formula &piece : *pieces)
    piece = tightestOf(convex && piece);
  llvm::erase_if(*pieces, [](const Formula &piece) { return piece.isFalse(); });
  return pieces;
}

Formula changesSomething(const Assignments &assignments) {
  std::vector<Formula> changes;
  for (const auto &[target, value] : assignments)
    changes.push_back(!isZero(value - target));
  return Formula::any(std::move(changes));
}

Formula isZero(const Expr &value) { return Formula::compare(value, Relation::Equal); }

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

Facts::Facts(const Formula &conjunction) {
  for (const Formula &fact : conjunction.conjuncts()) {
    std::vector<Symbol> symbols = fact.symbols();
    bySymbol_[symbols.empty() ? Symbol() : symbols.front()].push_back(facts_.size());
    facts_.push_back({fact, std::move(symbols)});
  }
}

Formula Facts::about(const std::vector<Symbol> &symbols) const {
  std::vector<size_t> found;
  const auto isWanted = [&](Symbol symbol) { return llvm::is_contained(symbols, symbol); };
  const auto collect = [&](Symbol first) {
    if (const auto listed = bySymbol_.find(first); listed != bySymbol_.end())
      llvm::copy_if(listed->second, std::back_inserter(found),
                    [&](size_t index) { return llvm::all_of(facts_[index].symbols, isWanted); });
  };
  collect(Symbol());
  llvm::for_each(symbols, collect);
  llvm::sort(found);
  std::vector<Formula> kept;
  kept.reserve(found.size());
  for (const size_t index : found)
    kept.push_back(facts_[index].formula);
  return Formula::all(std::move(kept));
}

std::vector<ir::StatePredicate> initialProduct(const std::vector<ir::StatePredicate> &first,
                                               const std::vector<ir::StatePredicate> &second) {
  if (first.size() * second.size() > budgets::initialSets)
    throw ir::ExportRefused("the initial states fall into more than " +
                            std::to_string(budgets::initialSets) +
                            " pieces; narrow them with --assume, or use --emit=automaton");
  std::vector<ir::StatePredicate> product;
  for (const ir::StatePredicate &a : first) {
    for (const ir::StatePredicate &b : second) {
      product.push_back({a.locations, a.condition && b.condition});
      llvm::append_range(product.back().locations, b.locations);
    }
  }
  return product;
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
  condition.forEachComparison(
      [&](const Formula &each) { isAffine = isAffine && ir::hasAffineForm(each.difference()); });
  return isAffine ? isPossible(condition)
                  : algebra::Assumptions(quickRefuter_).with(condition).arePossible();
}

std::vector<Formula> Pruner::disjuncts(const Formula &condition, const Formula &context) {
  if (condition.isFalse() || ir::isConvex(condition))
    return narrow({}, condition, context);
  std::vector<Formula> needed = condition.conjuncts();
  if (pieceCount(condition) <= manyPieces) {
    const Formula given = context && convexPart(condition);
    llvm::erase_if(needed, [&](const Formula &part) {
      return !ir::isConvexAtom(part) && !seemsPossible(given && !part);
    });
  }
  const Formula rest = Formula::all(std::move(needed));
  std::optional<std::vector<Formula>> pieces = evidentPieces(rest, context);
  if (!pieces)
    return narrow({}, rest, context);
  llvm::erase_if(*pieces, [&](const Formula &piece) { return !seemsPossible(context && piece); });
  return *std::move(pieces);
}

const std::vector<Formula> &Pruner::disjunctsGiven(const Formula &condition, const Formula &facts) {
  auto &[index, known] = disjuncts_.try_emplace(facts, facts).first->second;
  if (const auto entry = known.find(condition); entry != known.end())
    return entry->second;
  return known.emplace(condition, disjuncts(condition, index.about(condition.symbols())))
      .first->second;
}

std::vector<Formula> Pruner::narrow(const Formula &conjunction, const Formula &condition,
                                    const Formula &context) {
  std::vector<Formula> atoms{conjunction};
  std::vector<Formula> clauses;
  for (const Formula &part : condition.conjuncts())
    (ir::isConvexAtom(part) || part.isFalse() ? atoms : clauses).push_back(part);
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
      if (next.size() > budgets::convexPieces)
        throw ir::ExportRefused("a condition falls into more than " +
                                std::to_string(budgets::convexPieces) +
                                " convex pieces; --emit=automaton can express it");
    }
    found = std::move(next);
  }
  return found;
}

} // namespace hydlac::passes
