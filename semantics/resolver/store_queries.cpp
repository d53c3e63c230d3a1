// What a solved store says of a term or a formula.

#include "semantics/local_truth.h"
#include "semantics/resolver/store.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {

bool Store::hasUnknown(const Formula &formula) const {
  bool found = false;
  formula.forEachComparison(
      [&](const Formula &comparison) { found = found || hasUnknown(comparison.difference()); });
  return found;
}

bool Store::isDerived(Slot slot) const {
  return isInterval() && setting_.rules.slots()[slot].order() > 0 &&
         !isContinuous(antiderivativeOf(slot)) &&
         solver_.solutionFor(setting_.rules.slots()[slot]) == nullptr;
}

std::optional<Expr> Store::rateOf(Symbol state, ModuleSet &support) {
  if (ir::LocalName::isIntegerPart(state))
    return 0;
  const Slot slot = setting_.rules.requireSlot(state);
  if (!isState(slot))
    return std::nullopt;
  insertAll(support, demandFor(slot)->support);
  Expr rate = reduce(Expr(setting_.rules.slots()[derivativeOf(slot)]), support);
  const auto isOpen = [&](Symbol symbol) {
    return isUnknown(symbol) && !implicit_.determines(symbol);
  };
  return llvm::any_of(rate.symbols(), isOpen) ? std::nullopt : std::optional(std::move(rate));
}

Expr Store::reduce(const Expr &value, ModuleSet &support) {
  Expr plain = solver_.reduce(value, support);
  if (!isInterval())
    return plain;
  for (const auto &[symbol, definition] : defined_)
    plain = plain.substitute(symbol, definition);
  return pieces_.apply(plain).substitute([&](Symbol symbol) -> std::optional<Expr> {
    const std::optional<Slot> slot = setting_.rules.slotOf(symbol);
    if (!slot || !isDerived(*slot))
      return std::nullopt;
    return algebra::lieDerivative(reduce(setting_.rules.slots()[antiderivativeOf(*slot)], support),
                                  [&](Symbol inner) { return rateOf(inner, support); });
  });
}

Formula Store::reduce(const Formula &formula, ModuleSet &support) {
  if (!implicit_.empty())
    insertAll(support, implicitSupport_);
  return formula.mapComparisons([&](const Formula &comparison) {
    try {
      return implicit_.eliminate(algebra::byCases(
          Formula::compare(reduce(comparison.difference(), support), comparison.relation())));
    } catch (const algebra::DomainError &) {
      return Formula::constant(false);
    }
  });
}

std::optional<Expr> Store::valueOf(Slot slot) {
  const Symbol symbol = setting_.rules.slots()[slot];
  ModuleSet support;
  Expr value = reduce(Expr(symbol), support);
  return value.asSymbol() == symbol && !isState(slot) ? std::nullopt : std::optional(value);
}

Certainty Store::certaintyOfComparison(const Formula &reduced, ModuleSet &support) {
  if (hasUnknown(reduced.difference()))
    return {Formula::constant(false), Formula::constant(true)};
  if (!isInterval())
    return {reduced, reduced};
  const LocalTruth nearby =
      setting_.justAfter(reduced, [&](Symbol state) { return rateOf(state, support); });
  return {implicit_.eliminate(nearby.holds, false),
          implicit_.eliminate(nearby.holds || nearby.unsettled, true)};
}

Certainty Store::certainty(const Formula &reduced, ModuleSet &support) {
  if (reduced.kind() == Formula::Kind::Compare)
    return certaintyOfComparison(reduced, support);
  llvm::SmallDenseMap<const Formula *, Certainty, 8> parts;
  reduced.forEachComparison(
      [&](const Formula &part) { parts[&part] = certaintyOfComparison(part, support); });
  return {reduced.mapComparisons([&](const Formula &part) { return parts[&part].surely; }),
          reduced.mapComparisons([&](const Formula &part) { return parts[&part].possibly; })};
}

Fact Store::hypotheses() const {
  std::vector<Formula> parts;
  ModuleSet support;
  for (const std::vector<Fact> *facts : {&open_, &unsettled_})
    for (const Fact &fact : *facts) {
      parts.push_back(fact.formula);
      insertAll(support, fact.support);
    }
  return {Formula::all(std::move(parts)), std::move(support)};
}

bool Store::isDrivenByInput(const Expr &value) {
  ModuleSet unused;
  return !algebra::steeringOf(value, [&](Symbol symbol) { return rateOf(symbol, unused); });
}

Formula Store::bounds() const {
  std::vector<Formula> parts;
  parts.reserve(open_.size());
  for (const Fact &fact : open_)
    parts.push_back(fact.formula);
  return Formula::all(std::move(parts));
}

} // namespace hydlac::semantics::resolver
