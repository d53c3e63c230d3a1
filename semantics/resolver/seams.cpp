#include "semantics/resolver/seams.h"

#include "algebra/logic/domain.h"
#include "ir/program/local_name.h"
#include "semantics/resolver/integer_parts.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {
namespace {

bool areEqual(const Expr &a, const Expr &b, Oracle &oracle) {
  return algebra::ask(oracle, algebra::guarded(Formula::compare(a, algebra::Relation::Equal, b)));
}

} // namespace

Instant passThrough(const Interval &during, const SlotTable &slots) {
  Instant instant{during, false, true};
  for (const Slot slot : instant.values.ids())
    if (instant.values[slot])
      instant.values[slot] = slots[slot].leftLimit();
  return instant;
}

bool hasSameConstraints(const Resolution &earlier, const Resolution &next) {
  return next.isSolved && earlier.dropped == next.dropped && earlier.fired == next.fired &&
         earlier.history == next.history &&
         std::is_permutation(earlier.firedGuards.begin(), earlier.firedGuards.end(),
                             next.firedGuards.begin(), next.firedGuards.end());
}

bool holdsOnSeam(const Interval &during, std::span<const Watch> guards, Oracle &oracle) {
  ExitOracle exit(oracle, during.integerParts);
  std::vector<Symbol> stepped;
  for (const IntegerPart &part : during.integerParts) {
    // An integer part that is inside another makes that one leap by more than can be followed.
    if (llvm::any_of(stepped, [&](Symbol inner) { return part.inside.dependsOn(inner); }))
      return false;
    if (exit.hasStepped(part))
      stepped.push_back(part.variable);
  }
  const auto now = [&](Symbol symbol) {
    return llvm::is_contained(stepped, symbol) ? std::optional(Expr(symbol) + 1) : std::nullopt;
  };
  const auto stays = [&](Slot slot) {
    const std::optional<Expr> &value = during.values[slot];
    return !value || areEqual(*value, value->substitute(now), oracle) ||
           llvm::any_of(during.integerParts, [&](const auto &part) { return part.slot == slot; });
  };
  const auto keepsTruth = [&](const Watch &watch) {
    // A step may take another term to the other side of its kink, for this instant only.
    return (watch.isSeam && stepped.empty()) ||
           algebra::ask(oracle, algebra::substituteDefined(watch.condition, now)) == watch.holds;
  };
  const auto staysZero = [&](const Expr &zero) {
    return areEqual(zero, zero.substitute(now), oracle);
  };
  return llvm::all_of(guards, keepsTruth) && llvm::all_of(during.conserved, staysZero) &&
         llvm::all_of(during.values.ids(), stays);
}

bool goesOnWithoutJump(const Interval &during, const Interval &next, const SlotTable &slots,
                       Oracle &oracle) {
  return next.open.empty() && llvm::all_of(next.values.ids(), [&](Slot slot) {
           const std::optional<Expr> &before = during.values.lookup(slot);
           const std::optional<Expr> &after = next.values[slot];
           if (ir::LocalName::isIntegerPart(slots[slot]))
             return true;
           return before && after ? areEqual(*before, atEntry(*after, next.integerParts), oracle)
                                  : before == after;
         });
}

} // namespace hydlac::semantics::resolver
