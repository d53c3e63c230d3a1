#include "semantics/events/event_resolver.h"

#include "semantics/resolver/phase.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics {

using namespace resolver;

struct EventResolver::Tables {
  Tables(const ir::Program &program, const ir::Component &component)
      : rules(program, component, {}, std::make_shared<size_t>()), hierarchy(program, component) {}

  Setting settingFor(Oracle &oracle) {
    Setting setting{rules, hierarchy, PhaseKind::Instant, known, history, oracle, localTruths};
    setting.steady = &steady;
    return setting;
  }

  RuleTable rules;
  Hierarchy hierarchy;
  PhaseResolver phases{true};
  llvm::DenseMap<const ir::Constraint *, RuleId> ids;
  SlotFlags steady;
  SlotFlags known;
  History history;
  LocalTruthCache localTruths;
};

EventResolver::EventResolver(const ir::Program &program, const ir::Component &component,
                             const SymbolSet &steady)
    : tables_(std::make_unique<Tables>(program, component)) {
  for (const RuleId id : tables_->rules.lastingRules())
    tables_->ids[tables_->rules.rule(id).source] = id;
  for (const Symbol symbol : tables_->rules.slots())
    tables_->steady.push_back(steady.contains(symbol));
}

EventResolver::~EventResolver() = default;

void EventResolver::follow(const Interval &before) {
  tables_->known.clear();
  for (const std::optional<Expr> &value : before.values)
    tables_->known.push_back(value.has_value());
}

std::vector<Instant> EventResolver::resolve(const RuleGroup &group, Oracle &oracle) {
  std::vector<RuleId> live;
  live.reserve(group.rules.size());
  for (const LastingRule &rule : group.rules)
    live.push_back(tables_->ids.lookup(rule.constraint));
  std::vector<Instant> instants;
  for (Interval &phase : tables_->phases.resolve(tables_->settingFor(oracle), live))
    instants.push_back({std::move(phase)});
  return instants;
}

std::optional<ResetOutcome> EventResolver::solve(const LastingRule &reset, Oracle &oracle) {
  RuleTable &rules = tables_->rules;
  const Setting setting = tables_->settingFor(oracle);
  const RuleId id = tables_->ids.lookup(reset.constraint);
  const ModuleSet dropped;
  Chooser chooser;
  Closure closure(setting, chooser, {id}, dropped, {});

  // The closure goes on to give open values their left limits, which a reset must not need.
  llvm::SmallVector<Slot, 8> determined;
  Store &store = closure.runOnLeftLimits();
  for (const auto &[variable, order] : rules.reachOf(id).present)
    for (const Slot slot : ordersBelow(variable, order + 1))
      if (const auto value = store.isConsistent() ? store.valueOf(slot) : std::nullopt;
          value && !store.hasUnknown(*value))
        determined.push_back(slot);
  const Closure::Result result = closure.run({});
  if (chooser.hasPicked() || (result.conflict && tables_->hierarchy.isOptional(reset.module)))
    return std::nullopt;
  if (result.conflict)
    return ResetOutcome{.isSolved = false};
  if (!result.outcome || !result.outcome->presumed.empty())
    return std::nullopt;

  ResetOutcome outcome;
  for (const auto &[slot, value] : result.outcome->values) {
    if (!llvm::is_contained(determined, slot))
      return std::nullopt;
    if (!setting.isSteady(slot))
      outcome.values.push_back({rules.slots()[slot], value});
  }
  for (const Slot slot : result.outcome->read)
    outcome.read.push_back(rules.slots()[slot]);
  for (const RuleId guard : result.outcome->fired)
    outcome.firedGuards.push_back(rules.rule(guard).source->range);
  return outcome;
}

} // namespace hydlac::semantics
