#include "semantics/resolver/free_variables.h"

#include "algebra/solve/elimination.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace hydlac::semantics::resolver {
namespace {

struct Definition {
  Expr value;
};

/// Solves each equation that has a constant pivot among `isUnknown`, for the highest derivative,
/// and returns the other relations. Nothing is differentiated and no piece is chosen, since an
/// instant need not agree with either.
std::vector<Formula> eliminate(const std::vector<Formula> &relations,
                               llvm::function_ref<bool(Symbol)> isUnknown,
                               algebra::SolvedForm<Definition> &solved) {
  const auto reduce = [&](const Formula &relation) {
    return relation.substitute([&](Symbol symbol) { return solved.reduce(symbol); });
  };
  std::vector<Formula> rest;
  for (const Formula &written : relations) {
    const Formula relation = reduce(written);
    std::vector<Symbol> unknowns = relation.symbols();
    std::erase_if(unknowns, [&](Symbol symbol) { return !isUnknown(symbol); });
    llvm::stable_sort(unknowns, [](Symbol a, Symbol b) { return a.order() > b.order(); });
    const auto part = relation.isEquation() ? algebra::firstPivot(relation.difference(), unknowns,
                                                                  algebra::isConstantPivot)
                                            : std::nullopt;
    if (part)
      solved.assign(part->unknown, {part->solution()}, algebra::IfUndefined::Throw);
    else
      rest.push_back(relation);
  }
  llvm::transform(rest, rest.begin(), reduce);
  return rest;
}

} // namespace

bool neverFlows(const SlotTable &slots, Slot slot) {
  return slots[slot].order() == 0 && !slots.hasDerivative(slot);
}

std::vector<Slot> sampledVariables(const RuleTable &rules, const ir::Component &component) {
  std::set<Slot> sampled;
  const auto note = [&](Symbol mention, const ir::Constraint &constraint) {
    if (constraint.kind != ir::Constraint::Kind::Guarded || !ir::isLeftLimit(mention))
      return;
    if (const auto slot = rules.slotOf(mention); slot && neverFlows(rules.slots(), *slot))
      sampled.insert(*slot);
  };
  for (const ModuleId id : component.modules)
    ir::forEachMention(rules.program().module(id).body, note);
  return {sampled.begin(), sampled.end()};
}

SlotFlags inputsOf(const Interval &interval) {
  SlotFlags inputs(interval.open.empty() ? 0 : interval.values.size());
  for (const Slot slot : inputs.ids())
    if (const std::optional<Expr> &value = interval.values[slot])
      inputs[slot] =
          llvm::any_of(interval.open, [&](Symbol open) { return value->dependsOn(open); });
  return inputs;
}

Interval requiredFlow(const RuleTable &rules, const Hierarchy &hierarchy) {
  const SlotTable &slots = rules.slots();
  std::set<Slot> states;
  std::vector<Formula> relations;
  for (const RuleId id : rules.lastingRules()) {
    const Rule &rule = rules.rule(id);
    if (rule.isGuard() || hierarchy.isOptional(rule.module))
      continue;
    for (const Symbol mention : rule.source->mentions)
      if (!ir::isLeftLimit(mention))
        for (const Slot slot :
             ordersBelow(rules.variableOf(rules.requireSlot(mention)), mention.order()))
          states.insert(slot);
    // At an instant, one with a left limit says something else than in an interval.
    if (llvm::none_of(rule.source->mentions, ir::isLeftLimit))
      relations.push_back(rule.formula);
  }
  const auto isUnknown = [&](Symbol symbol) {
    const std::optional<Slot> slot = rules.slotOf(symbol);
    return slot && !states.contains(*slot);
  };

  Interval flow;
  algebra::SolvedForm<Definition> solved;
  for (const Formula &relation : eliminate(relations, isUnknown, solved))
    if (llvm::any_of(relation.symbols(), isUnknown))
      flow.bounds = flow.bounds && relation;
    else
      flow.watches.push_back({relation, true});
  flow.states.assign(states.begin(), states.end());
  flow.values.resize(slots.size());
  for (const Slot slot : slots.ids()) {
    const Symbol symbol = slots[slot];
    if (rules.declarationOf(symbol) == nullptr)
      continue;
    flow.values[slot] = solved.reduce(symbol);
    if (isUnknown(symbol) && solved.find(symbol) == nullptr)
      flow.open.push_back(symbol);
  }
  return flow;
}

} // namespace hydlac::semantics::resolver
