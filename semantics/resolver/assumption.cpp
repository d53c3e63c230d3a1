#include "semantics/resolver/assumption.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {

bool narrowByAssumption(const Setting &setting, Resolution &start) {
  const RuleTable &rules = setting.rules;
  std::vector<Fact> facts;
  for (const Formula &part : withoutLeftLimits(rules.program().assumption).conjuncts()) {
    if (llvm::any_of(part.symbols(), [&](Symbol symbol) {
          return symbol.kind() == Symbol::Kind::Variable && !rules.slotOf(symbol);
        }))
      continue;
    facts.push_back({part.substitute([&](Symbol symbol) -> std::optional<Expr> {
      const std::optional<Slot> slot = rules.slotOf(symbol);
      return slot ? start.values[*slot] : std::nullopt;
    })});
  }
  if (facts.empty())
    return true;
  for (const Formula &part : start.bounds.conjuncts())
    facts.push_back({part});

  Chooser chooser;
  std::optional<Store> store(std::in_place, setting, chooser, facts, std::vector<Continuity>());
  if (chooser.hasPicked()) {
    // An equation with several solutions stays a bound, so that one case holds them all.
    std::vector<Formula> parts;
    parts.reserve(facts.size());
    for (const Fact &fact : facts)
      parts.push_back(fact.formula);
    store.emplace(setting, chooser, std::vector<Fact>{{Formula::all(std::move(parts))}},
                  std::vector<Continuity>());
  }
  if (store->isConsistent())
    store->finish();
  if (!store->isConsistent())
    return false;

  const auto solution = [&](Symbol symbol) -> std::optional<Expr> {
    const std::optional<Slot> slot = rules.slotOf(symbol);
    return slot ? store->valueOf(*slot) : std::nullopt;
  };
  start.bounds = store->bounds();
  std::vector<Symbol> used = start.bounds.symbols();
  for (const Slot slot : start.values.ids()) {
    std::optional<Expr> &value = start.values[slot];
    value = value ? value->substitute(solution) : store->valueOf(slot);
    if (value)
      llvm::append_range(used, value->symbols());
  }
  start.open.clear();
  for (const Symbol symbol : used)
    if (store->isUnknown(symbol) && !llvm::is_contained(start.open, symbol)) {
      start.open.push_back(symbol);
      start.values[rules.requireSlot(symbol)] = symbol;
    }
  return true;
}

} // namespace hydlac::semantics::resolver
