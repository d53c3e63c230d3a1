#include "semantics/resolver/guard_index.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {

GuardIndex::GuardIndex(const RuleTable &rules, size_t indexFrom)
    : rules_(rules), familiesOver_(rules.slots().size()) {
  std::vector<RuleId> guards;
  for (const RuleId id : rules.lastingRules())
    (rules.rule(id).isGuard() ? guards : awake_).push_back(id);
  if (guards.size() < indexFrom) {
    awake_ = rules.lastingRules();
    return;
  }
  std::vector<Surface> surfaces;
  std::vector<RuleId> ungated;
  for (const RuleId guard : guards) {
    llvm::SmallVector<const Formula *, 2> gates;
    if (!findGates(rules.rule(guard).source->formula, gates))
      ungated.push_back(guard);
    for (const Formula *gate : gates)
      surfaces.push_back(surfaceOf(*gate, guard));
  }
  tables_ = GuardTable::extract(rules, ungated, false);
  std::vector<RuleId> tabled;
  for (const GuardTable &table : tables_)
    table.addAll(tabled);
  for (const RuleId guard : tabled)
    rules.rule(guard).source->formula.forEachComparison([&](const Formula &comparison) {
      const Formula flowing = withoutLeftLimits(comparison);
      if (flowing.kind() == Formula::Kind::Compare)
        surfaces.push_back(surfaceOf(flowing, none));
    });
  llvm::append_range(awake_, ungated);
  llvm::sort(awake_);
  arrange(std::move(surfaces));
}

/// An equation on left limits of which at least one moves; one on held values is true too often.
bool GuardIndex::isGate(const Formula &comparison) const {
  if (comparison.kind() != Formula::Kind::Compare || comparison.relation() != Relation::Equal)
    return false;
  bool moves = false;
  for (const Symbol symbol : comparison.symbols()) {
    if (symbol.kind() == Symbol::Kind::Variable)
      return false;
    const std::optional<Slot> slot = rules_.slotOf(symbol);
    const ir::Role role = slot ? rules_.roleOf(*slot) : ir::Role::Continuous;
    moves = moves || role == ir::Role::Continuous || role == ir::Role::Algebraic ||
            role == ir::Role::Unknown;
  }
  return moves;
}

/// Finds equations of which one holds wherever `guard` does; on failure `gates` is as it was.
bool GuardIndex::findGates(const Formula &guard,
                           llvm::SmallVectorImpl<const Formula *> &gates) const {
  const auto inPart = [&](const Formula &part) { return findGates(part, gates); };
  if (guard.kind() == Formula::Kind::And) {
    // Positions make better gates than rates, which are often constant.
    const auto isPosition = [&](const Formula &part) {
      return isGate(part) &&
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
  if (isGate(guard))
    gates.push_back(&guard);
  return isGate(guard);
}

GuardIndex::Surface GuardIndex::surfaceOf(const Formula &comparison, RuleId guard) {
  Threshold threshold = thresholdOf(withoutLeftLimits(comparison));
  const auto [at, isNew] = familyOf_.try_emplace(threshold.form, families_.size());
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
  std::vector<bool> hasGate(families_.size());
  for (const Surface &surface : surfaces) {
    SurfaceFamily &family = families_[surface.family];
    if (family.levels.empty())
      firstLevel_.push_back(sleepers_.size());
    if (family.levels.empty() || family.levels.back() != surface.level) {
      family.levels.push_back(surface.level);
      sleepers_.emplace_back();
    }
    if (surface.guard == none)
      continue;
    sleepers_.back().guards.push_back(surface.guard);
    if (!hasGate[surface.family])
      for (const Symbol symbol : family.form.symbols())
        if (const std::optional<Slot> slot = rules_.slotOf(symbol))
          familiesOver_[*slot].push_back(surface.family);
    hasGate[surface.family] = true;
  }
}

llvm::ArrayRef<uint32_t> GuardIndex::familiesOver(Slot slot) const {
  return slot < familiesOver_.size() ? llvm::ArrayRef(familiesOver_[slot])
                                     : llvm::ArrayRef<uint32_t>();
}

const GuardIndex::Sleepers *GuardIndex::behind(SurfaceId gate) const {
  const Sleepers &sleepers = sleepers_[firstLevel_[gate.family] + gate.level];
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
  Sleepers &sleepers = sleepers_[firstLevel_[gate.family] + gate.level];
  if (!sleepers.tables)
    sleepers.tables = GuardTable::extract(rules_, sleepers.guards, true);
  llvm::append_range(awake, sleepers.guards);
  for (const GuardTable &table : *sleepers.tables)
    if (const std::optional<Expr> value = valueOf(table.form()))
      table.addAround(*value, false, decider, awake);
}

} // namespace hydlac::semantics::resolver
