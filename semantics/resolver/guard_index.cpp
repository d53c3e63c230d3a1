#include "semantics/resolver/guard_index.h"

#include "algebra/logic/linear_terms.h"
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
  surfaces.reserve(guards.size());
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
  return {familyOf(std::move(threshold.form)), std::move(threshold.level), guard};
}

FamilyId GuardIndex::familyOf(Expr form) {
  // The map reserves the largest keys.
  for (size_t key = form.hash() >> 1U;; ++key) {
    const auto [entry, isNew] = familyByHash_.try_emplace(key, families_.nextId());
    if (isNew) {
      families_.push_back({std::move(form), {}});
      return entry->second;
    }
    if (families_[entry->second].form == form)
      return entry->second;
  }
}

void GuardIndex::arrange(std::vector<Surface> surfaces) {
  const auto precedes = [](const Surface &a, const Surface &b) {
    return a.family != b.family ? a.family < b.family : a.level < b.level;
  };
  if (!std::is_sorted(surfaces.begin(), surfaces.end(), precedes))
    llvm::stable_sort(surfaces, precedes);
  sleepers_.reserve(surfaces.size());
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
  if (!sleepers.tables) {
    std::vector<RuleId> loose(sleepers.guards.begin(), sleepers.guards.end());
    sleepers.tables =
        std::make_unique<std::vector<GuardTable>>(GuardTable::extract(rules_, loose, true));
    sleepers.guards.assign(loose.begin(), loose.end());
  }
  llvm::append_range(awake, sleepers.guards);
  for (const GuardTable &table : *sleepers.tables)
    if (const std::optional<Expr> value = valueOf(table.form()))
      table.addAround(*value, false, decider, awake);
    else
      table.addAll(awake);
}

llvm::ArrayRef<GuardTable> GuardIndex::tablesBehind(SurfaceId gate) const {
  const Sleepers *sleepers = behind(gate);
  return sleepers != nullptr && sleepers->tables ? llvm::makeArrayRef(*sleepers->tables)
                                                 : llvm::None;
}

bool GuardIndex::addGateAt(FamilyId family,
                           llvm::function_ref<const algebra::Rational *(Slot)> numberOf,
                           std::vector<SurfaceId> &gates) const {
  const std::optional<algebra::LinearTerms> terms = algebra::linearTermsOf(families_[family].form);
  if (!terms)
    return false;
  algebra::Rational value;
  for (const auto &[symbol, coefficient] : *terms) {
    const std::optional<Slot> slot = rules_.slotOf(symbol);
    const algebra::Rational *number = slot ? numberOf(*slot) : nullptr;
    if (number == nullptr)
      return false;
    value += coefficient * *number;
  }
  const std::vector<algebra::Rational> &levels = families_[family].levels;
  if (const auto level = llvm::lower_bound(levels, value); level != levels.end() && *level == value)
    gates.push_back({family, idAt<LevelId>(static_cast<size_t>(level - levels.begin()))});
  return true;
}

} // namespace hydlac::semantics::resolver
