#include "semantics/resolver/guard_index.h"

#include "ir/program/typing.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {

GuardIndex::GuardIndex(const RuleTable &rules, size_t indexFrom)
    : rules_(rules), familiesOver_(rules.slots().size()) {
  std::vector<RuleId> guards;
  for (const RuleId id : rules.lastingRules())
    (rules.rule(id).isGuard() && !rules.rule(id).hasFloor ? guards : awake_).push_back(id);
  if (guards.size() < indexFrom) {
    awake_ = rules.lastingRules();
    return;
  }
  std::vector<Surface> surfaces;
  std::vector<RuleId> ungated;
  for (const RuleId guard : guards) {
    llvm::SmallVector<const Formula *, 2> gates;
    const ir::Constraint &source = *rules.rule(guard).source;
    if (source.children[0].timing != ir::Timing::Instants ||
        !findGates(rules.rule(guard).formula, source.tense, gates))
      ungated.push_back(guard);
    for (const Formula *gate : gates)
      surfaces.push_back(surfaceOf(*gate, guard));
  }
  tables_ = GuardTable::extract(rules, ungated, false);
  std::vector<RuleId> tabled;
  for (const GuardTable &table : tables_)
    table.addAll(tabled);
  for (const RuleId guard : tabled)
    rules.rule(guard).formula.forEachComparison([&](const Formula &comparison) {
      const Formula flowing = withoutLeftLimits(comparison);
      if (flowing.kind() == Formula::Kind::Compare)
        surfaces.push_back(surfaceOf(flowing, std::nullopt));
    });
  llvm::append_range(awake_, ungated);
  llvm::sort(awake_);
  arrange(std::move(surfaces));
}

/// A crossing that is known before an instant is solved. `tense` is that of the whole guard.
bool GuardIndex::isGate(const Formula &comparison, ir::Tense tense) const {
  // When an input meets a level cannot be computed, so nothing could wake the guard.
  const auto moves = [&](Symbol symbol) {
    const ir::Variable *variable = rules_.declarationOf(symbol);
    return variable == nullptr ||
           (!ir::restsBetweenJumps(variable->role) && variable->role != ir::Role::Input);
  };
  return ir::isCrossing(comparison, moves) &&
         (tense != ir::Tense::Present || readsOnlyLeftLimits(comparison));
}

/// Finds equations of which one holds wherever `guard` does; on failure `gates` is as it was.
bool GuardIndex::findGates(const Formula &guard, ir::Tense tense,
                           llvm::SmallVectorImpl<const Formula *> &gates) const {
  const auto inPart = [&](const Formula &part) { return findGates(part, tense, gates); };
  if (guard.kind() == Formula::Kind::And) {
    // Positions make better gates than rates, which are often constant.
    const auto isPosition = [&](const Formula &part) {
      return isGate(part, tense) &&
             llvm::all_of(part.symbols(), [](Symbol symbol) { return symbol.order() == 0; });
    };
    const auto best = llvm::find_if(guard.parts(), isPosition);
    return best != guard.parts().end() ? inPart(*best) : llvm::any_of(guard.parts(), inPart);
  }
  if (guard.kind() == Formula::Kind::Or) {
    const size_t before = gates.size();
    const bool found = llvm::all_of(guard.parts(), inPart);
    gates.resize(found ? gates.size() : before);
    return found;
  }
  if (!isGate(guard, tense))
    return false;
  gates.push_back(&guard);
  return true;
}

GuardIndex::Surface GuardIndex::surfaceOf(const Formula &comparison, std::optional<RuleId> guard) {
  Threshold threshold = thresholdOf(withoutLeftLimits(comparison));
  const auto [at, isNew] = familyOf_.try_emplace(threshold.form, families_.nextId());
  if (isNew)
    families_.push_back({threshold.form, {}});
  return {at->second, std::move(threshold.level), guard};
}

void GuardIndex::arrange(std::vector<Surface> surfaces) {
  const auto precedes = [](const Surface &a, const Surface &b) {
    return a.family != b.family ? a.family < b.family : a.level < b.level;
  };
  if (!std::is_sorted(surfaces.begin(), surfaces.end(), precedes))
    llvm::stable_sort(surfaces, precedes);
  IdVector<FamilyId, bool> hasGate(families_.size());
  for (const Surface &surface : surfaces) {
    SurfaceFamily &family = families_[surface.family];
    if (family.levels.empty())
      firstLevel_.push_back(sleepers_.size());
    if (family.levels.empty() || family.levels.back() != surface.level) {
      family.levels.push_back(surface.level);
      sleepers_.emplace_back();
    }
    if (!surface.guard)
      continue;
    sleepers_.back().guards.push_back(*surface.guard);
    if (!hasGate[surface.family])
      for (const Symbol symbol : family.form.symbols())
        if (const std::optional<Slot> slot = rules_.slotOf(symbol))
          familiesOver_[*slot].push_back(surface.family);
    hasGate[surface.family] = true;
  }
}

const GuardIndex::Sleepers *GuardIndex::behind(SurfaceId gate) const {
  const Sleepers &sleepers = sleepers_[firstLevel_[gate.family] + indexOf(gate.level)];
  return sleepers.guards.empty() && !sleepers.tables ? nullptr : &sleepers;
}

void GuardIndex::addAllBehind(SurfaceId gate, std::vector<RuleId> &awake) const {
  const Sleepers *sleepers = behind(gate);
  if (sleepers == nullptr)
    return;
  llvm::append_range(awake, sleepers->guards);
  if (sleepers->tables)
    for (const GuardTable &table : *sleepers->tables)
      table.addAll(awake);
}

void GuardIndex::addPossibleBehind(SurfaceId gate,
                                   llvm::function_ref<std::optional<Expr>(const Expr &)> valueOf,
                                   algebra::Decider &decider, std::vector<RuleId> &awake) {
  if (!hasGuards(gate))
    return;
  Sleepers &sleepers = sleepers_[firstLevel_[gate.family] + indexOf(gate.level)];
  if (!sleepers.tables)
    sleepers.tables = GuardTable::extract(rules_, sleepers.guards, true);
  llvm::append_range(awake, sleepers.guards);
  for (const GuardTable &table : *sleepers.tables)
    if (const std::optional<Expr> value = valueOf(table.form()))
      table.addAround(*value, false, decider, awake);
}

} // namespace hydlac::semantics::resolver
