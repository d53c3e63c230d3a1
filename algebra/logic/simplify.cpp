#include "algebra/logic/simplify.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

/// Past this, each part is simplified alone, so that the work stays linear.
constexpr size_t maxRelatedParts = 24;

bool boundImplies(const Formula &strong, const Offset &weak, Relation relation) {
  if (strong.kind() != Formula::Kind::Compare)
    return false;
  const Offset offset = offsetOf(strong.difference());
  if (offset.form != weak.form)
    return false;
  PuncturedInterval span;
  span.narrow(offset.level, strong.relation());
  return !span.allows(weak.level, negated(relation));
}

Formula simplifyComparison(const Formula &comparison, const Assumptions &context) {
  if (!context.allows(comparison))
    return Formula::constant(false);
  if (context.entails(comparison))
    return Formula::constant(true);
  return comparison;
}

/// Takes the comparisons that every disjunct has out of the disjunction.
Formula factorOut(const Formula &formula) {
  if (formula.kind() != Formula::Kind::Or)
    return formula;
  std::vector<Formula> common = formula.parts().front().conjuncts();
  for (const Formula &part : formula.parts()) {
    const std::vector<Formula> own = part.conjuncts();
    llvm::erase_if(common, [&](const Formula &shared) { return !llvm::is_contained(own, shared); });
  }
  if (common.empty())
    return formula;
  std::vector<Formula> rests;
  for (const Formula &part : formula.parts()) {
    std::vector<Formula> own = part.conjuncts();
    llvm::erase_if(own, [&](const Formula &each) { return llvm::is_contained(common, each); });
    rests.push_back(Formula::all(std::move(own)));
  }
  return Formula::all(std::move(common)) && Formula::any(std::move(rests));
}

/// A conjunct matters only where its siblings hold, and a disjunct only where they fail.
Formula simplifyParts(const Formula &formula, const Assumptions &context) {
  const bool isConjunction = formula.kind() == Formula::Kind::And;
  std::vector<Formula> parts = formula.parts();
  for (size_t i = parts.size(); i-- > 0;) {
    std::vector<Formula> siblings;
    for (size_t j = 0; j < parts.size() && parts.size() <= maxRelatedParts; ++j)
      if (j != i)
        siblings.push_back(isConjunction ? parts[j] : !parts[j]);
    parts[i] = simplify(parts[i], context.with(Formula::all(std::move(siblings))));
  }
  return isConjunction ? Formula::all(std::move(parts)) : factorOut(Formula::any(std::move(parts)));
}

} // namespace

Formula conjoin(const Formula &a, const Formula &b) {
  const std::vector<Formula> bounds = b.conjuncts();
  std::vector<Formula> parts = a.conjuncts();
  llvm::erase_if(parts, [&](const Formula &part) {
    if (part.kind() != Formula::Kind::Compare)
      return false;
    const Offset offset = offsetOf(part.difference());
    return llvm::any_of(
        bounds, [&](const Formula &bound) { return boundImplies(bound, offset, part.relation()); });
  });
  if (parts.empty())
    return b;
  parts.push_back(b);
  return Formula::all(std::move(parts));
}

Formula simplify(const Formula &formula, const Assumptions &context) {
  if (formula.kind() == Formula::Kind::Compare)
    return simplifyComparison(formula, context);
  return formula.parts().empty() ? formula : simplifyParts(formula, context);
}

Formula closureOf(const Formula &formula) {
  return formula.mapComparisons([](const Formula &comparison) {
    return Formula::hasSign(comparison.difference(),
                            admittedBy(comparison.relation()) | SignSet::Zero);
  });
}

Formula forget(const Formula &formula, llvm::function_ref<bool(Symbol)> isForgotten) {
  return formula.mapComparisons([&](const Formula &comparison) {
    return llvm::any_of(comparison.symbols(), isForgotten) ? Formula::constant(true) : comparison;
  });
}

} // namespace hydlac::algebra
