#include "semantics/resolver/phase.h"
#include "ir/budgets.h"

#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/STLExtras.h>
#include <numeric>

namespace hydlac::semantics::resolver {
namespace {

/// False if the left limits alone refute the guard.
bool mayHoldAtInstant(const Setting &setting, RuleId guard) {
  if (!hasLeftLimits(setting, guard))
    return false;
  const Formula &formula = setting.rules.rule(guard).formula;
  if (setting.rules.rule(guard).isFixedAtInstant())
    return setting.oracle.holds(formula);
  std::vector<Formula> fixed = formula.conjuncts();
  std::erase_if(fixed, [](const Formula &part) { return !readsOnlyLeftLimits(part); });
  return fixed.empty() || setting.oracle.holds(Formula::all(std::move(fixed)));
}

/// The free variables whose left limits could make a guard hold that is off for lack of them.
std::vector<Slot> overlookedBy(const Setting &setting, RuleId guard) {
  const std::vector<Slot> free = freeLeftLimits(setting, guard);
  if (free.empty())
    return {};
  const auto isMissing = [&](Symbol symbol) {
    const std::optional<Slot> slot = setting.rules.slotOf(symbol);
    return slot && !setting.isKnown(*slot);
  };
  const Formula rest = setting.rules.rule(guard).formula.mapComparisons([&](const Formula &part) {
    return readsOnlyLeftLimits(part) && llvm::none_of(part.symbols(), isMissing) ? part : Formula();
  });
  return setting.oracle.refutes(rest) ? std::vector<Slot>() : free;
}

/// Replaces each required guard that is known to hold by its relations. Guards with the same
/// consequent, such as those of the tiles of a floor, then share one entry of the reuse table.
std::vector<RuleId> unwrapGuards(const Setting &setting, const std::vector<RuleId> &live,
                                 GroupSolution &shared) {
  std::vector<RuleId> unwrapped;
  unwrapped.reserve(live.size() + 2);
  RuleTable &rules = setting.rules;
  for (const RuleId id : live) {
    const Rule &rule = rules.rule(id);
    if (!rule.isFixedAtInstant() || !rules.reachOf(id).isPlainGuard ||
        setting.hierarchy.isOptional(rule.module)) {
      unwrapped.push_back(id);
      continue;
    }
    shared.fired.push_back(id);
    for (const Symbol mention : rule.source->mentions)
      if (mention.kind() == Symbol::Kind::LeftLimit)
        shared.read.push_back(rules.requireSlot(mention));
    for (const RuleId relation : rules.block(rules.bodyOf(id)).rules)
      unwrapped.push_back(rules.representativeOf(relation));
  }
  return unwrapped;
}

/// `live` with the number of each rule's group, sorted by group.
std::vector<std::pair<unsigned, RuleId>> splitIntoGroups(const Setting &setting,
                                                         const std::vector<RuleId> &live) {
  const auto variables = static_cast<unsigned>(setting.rules.slots().size());
  const auto loose = variables + static_cast<unsigned>(setting.hierarchy.clusterCount());
  llvm::IntEqClasses classes(loose + 1);
  std::vector<std::pair<unsigned, RuleId>> members;
  members.reserve(live.size());
  bool isOneGroup = false;
  for (const RuleId id : live) {
    const Reach &reach = setting.rules.reachOf(id);
    const Orders &orders = setting.kind == PhaseKind::Instant ? reach.present : reach.all;
    const uint32_t cluster = setting.hierarchy.clusterOf(setting.rules.rule(id).module);
    const unsigned node = cluster != none  ? variables + cluster
                          : orders.empty() ? loose
                                           : indexOf(orders[0].first);
    for (const auto &entry : orders)
      classes.join(node, indexOf(entry.first));
    members.emplace_back(node, id);
    isOneGroup = isOneGroup || reach.createsVariables;
  }
  for (auto &member : members)
    member.first = isOneGroup ? 0 : classes.findLeader(member.first);
  // By counting, which keeps the order within a group.
  std::vector<unsigned> starts(loose + 2);
  for (const auto &member : members)
    ++starts[member.first + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::pair<unsigned, RuleId>> sorted(members.size());
  for (const auto &member : members)
    sorted[starts[member.first]++] = member;
  return sorted;
}

template <class Id> void appendIds(std::vector<uint32_t> &key, const std::vector<Id> &ids) {
  for (const Id id : ids)
    key.push_back(indexOf(id));
}

/// Quicker than `llvm::append_range` for the many lists that are empty or short.
template <class T> void append(std::vector<T> &list, const std::vector<T> &more) {
  for (const T &element : more)
    list.push_back(element);
}

void addOutcome(const Setting &setting, const GroupSolution &outcome, Interval &phase) {
  for (const ModuleId module : outcome.dropped)
    insert(phase.dropped, module);
  for (const RuleId guard : outcome.fired) {
    insert(phase.fired, setting.rules.rule(guard).module);
    phase.firedGuards.push_back(setting.rules.rule(guard).source->range);
  }
  for (const auto &[slot, value] : outcome.values)
    phase.values[slot] = value;
  append(phase.open, outcome.open);
  if (!outcome.bounds.isTrue())
    phase.bounds = phase.bounds && outcome.bounds;
  append(phase.history.persistent, outcome.started);
  append(phase.history.instances, outcome.copies);
  append(phase.states, outcome.states);
  append(phase.derived, outcome.derived);
  append(phase.watches, outcome.watches);
  append(phase.conserved, outcome.conserved);
  // Groups that share no variable may still both read the integer part of `t`.
  for (const IntegerPart &part : outcome.integerParts)
    if (!phase.values[part.slot]) {
      phase.values[part.slot] = part.variable;
      phase.values[derivativeOf(part.slot)] = 0;
      phase.states.push_back(part.slot);
      phase.integerParts.push_back(part);
    }
}

semantics::Interval join(const Setting &setting,
                         const std::vector<const GroupSolution *> &outcomes) {
  Interval phase;
  phase.values.resize(setting.rules.slots().size());
  phase.history.persistent = setting.history.persistent;
  for (const GroupSolution *outcome : outcomes)
    addOutcome(setting, *outcome, phase);
  for (const GroupSolution *outcome : outcomes)
    for (const Slot slot : outcome->read)
      if (!phase.values[slot] && setting.isKnown(slot))
        phase.values[slot] = setting.rules.slots()[slot].leftLimit();
  for (const GroupSolution *outcome : outcomes)
    for (const Slot slot : outcome->presumed) {
      const auto readsIt = [&](const GroupSolution *other) {
        return llvm::is_contained(other->read, slot);
      };
      const Symbol symbol = setting.rules.slots()[slot];
      if (!(setting.isKnown(slot) && llvm::any_of(outcomes, readsIt)) &&
          !llvm::is_contained(phase.presumed, symbol))
        phase.presumed.push_back(symbol);
    }
  const auto sort = [](auto &list) {
    if (!llvm::is_sorted(list))
      llvm::sort(list);
  };
  sort(phase.history.persistent);
  sort(phase.history.instances);
  sort(phase.states);
  return phase;
}

} // namespace

/// Numbers what a group's result depends on besides its rules and the oracle.
uint32_t PhaseResolver::situationOf(const Setting &setting) {
  const auto next = static_cast<uint32_t>(situations_.size());
  std::string known(setting.known.begin(), setting.known.end());
  return 16 * situations_.try_emplace(std::move(known), next).first->second +
         (setting.oracle.guesses() ? 8 : 0) + (setting.splitsKinks ? 4 : 0) +
         static_cast<uint32_t>(setting.kind);
}

std::vector<Interval> PhaseResolver::resolve(const Setting &setting,
                                             const std::vector<RuleId> &live) {
  if (setting.kind != PhaseKind::Instant)
    return resolveGroups(setting, live, {});
  std::vector<RuleId> possible;
  possible.reserve(live.size());
  GroupSolution shared;
  for (const RuleId id : live)
    if (!setting.rules.rule(id).isGuard() || mayHoldAtInstant(setting, id))
      possible.push_back(id);
    else
      llvm::append_range(shared.presumed, overlookedBy(setting, id));
  std::vector<Interval> phases =
      resolveGroups(setting, unwrapGuards(setting, possible, shared), shared);
  // A conflict must name the modules themselves, not those that stand in for them.
  return phases[0].isSolved ? phases : resolveGroups(setting, possible, {});
}

std::vector<Interval> PhaseResolver::resolveGroups(const Setting &setting,
                                                   const std::vector<RuleId> &live,
                                                   const GroupSolution &shared) {
  const uint32_t situation = situationOf(setting);
  if (settled_ && settled_->situation == situation && settled_->live == live &&
      settled_->history == setting.history &&
      settled_->phases[0].values.size() == setting.rules.slots().size())
    return settled_->phases;
  const std::vector<std::pair<unsigned, RuleId>> members = splitIntoGroups(setting, live);
  std::vector<uint32_t> key{situation};
  const auto readsHistory = [&](RuleId id) { return !setting.rules.reachOf(id).isPlainGuard; };

  std::vector<std::shared_ptr<const GroupResult>> results;
  std::vector<RuleId> group;
  size_t alternatives = 1;
  bool isSettled = setting.kind == PhaseKind::Interval;
  for (size_t at = 0; at < members.size();) {
    group.clear();
    for (const unsigned number = members[at].first;
         at < members.size() && members[at].first == number; ++at)
      group.push_back(members[at].second);
    key.resize(1);
    appendIds(key, group);
    if (llvm::any_of(group, readsHistory))
      for (const auto *past : {&setting.history.persistent, &setting.history.instances}) {
        key.push_back(none);
        appendIds(key, *past);
      }
    ReuseTable::Lookup found = reuse_.resolve(setting, group, key);
    allReused_ = allReused_ && found.wasReused;
    isSettled = isSettled && found.isUnconditional;
    const GroupResult &result = *results.emplace_back(std::move(found.result));
    if (result.outcomes.empty()) {
      std::vector<Interval> stuck(1);
      stuck[0].isSolved = false;
      stuck[0].conflict = result.conflict;
      return stuck;
    }
    if ((alternatives *= result.outcomes.size()) > budgets::solutionsOfAPhase)
      throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                               "one phase has more than the limit of " +
                                   std::to_string(budgets::solutionsOfAPhase) + " solutions");
  }

  std::vector<Interval> phases;
  std::vector<const GroupSolution *> outcomes(results.size() + 1, &shared);
  for (size_t number = 0; number < alternatives; ++number) {
    for (size_t i = results.size(), rest = number; i-- > 0;) {
      const std::vector<GroupSolution> &options = results[i]->outcomes;
      outcomes[i] = &options[rest == 0 ? 0 : rest % options.size()];
      rest = rest == 0 ? 0 : rest / options.size();
    }
    phases.push_back(join(setting, outcomes));
  }
  if (phases.size() > 1)
    llvm::stable_sort(phases, [&](const Interval &a, const Interval &b) {
      return setting.hierarchy.prefers(a.dropped, b.dropped);
    });
  if (isSettled)
    settled_ = {situation, live, setting.history, phases};
  return phases;
}

} // namespace hydlac::semantics::resolver
