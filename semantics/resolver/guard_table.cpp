#include "semantics/resolver/guard_table.h"

#include "algebra/logic/assumptions.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {
namespace {

/// Fewer guards are as quick to test one by one.
constexpr size_t minTableSize = 12;

void forEachThreshold(const Formula &guard, llvm::function_ref<void(const Threshold &)> visit) {
  if (guard.kind() == Formula::Kind::And)
    for (const Formula &part : guard.parts())
      forEachThreshold(part, visit);
  else if (guard.kind() == Formula::Kind::Compare && guard.relation() != Relation::NotEqual)
    visit(thresholdOf(guard));
}

bool mixesTenses(const Expr &form) {
  const std::vector<Symbol> symbols = form.symbols();
  return llvm::any_of(symbols, ir::isLeftLimit) &&
         !readsOnlyLeftLimits(Formula::compare(form, Relation::Equal));
}

} // namespace

Threshold thresholdOf(const Formula &comparison) {
  algebra::Offset offset = algebra::offsetOf(comparison.difference());
  return {std::move(offset.form), std::move(offset.level), comparison.relation()};
}

std::vector<GuardTable> GuardTable::extract(const RuleTable &rules, std::vector<RuleId> &guards,
                                            bool areGated) {
  std::vector<GuardTable> tables;
  while (guards.size() >= minTableSize) {
    struct Use {
      Expr form;
      std::vector<RuleId> guards;
      std::vector<size_t> levels;
    };
    std::vector<Use> uses;
    std::unordered_map<Expr, size_t> useOf;
    for (const RuleId guard : guards)
      forEachThreshold(rules.rule(guard).formula, [&](const Threshold &threshold) {
        const auto [at, isNew] = useOf.try_emplace(threshold.form, uses.size());
        Use &use = isNew ? uses.emplace_back(Use{threshold.form}) : uses[at->second];
        if (use.guards.empty() || use.guards.back() != guard)
          use.guards.push_back(guard);
        use.levels.push_back(threshold.level.hash());
      });
    const Use *best = nullptr;
    for (Use &use : uses) {
      llvm::sort(use.levels);
      use.levels.erase(std::unique(use.levels.begin(), use.levels.end()), use.levels.end());
      if (use.levels.size() >= minTableSize && (!best || use.levels.size() > best->levels.size()) &&
          !(areGated && mixesTenses(use.form)))
        best = &use;
    }
    if (best == nullptr)
      break;
    tables.push_back(GuardTable(rules, best->form, best->guards));
    std::erase_if(guards, [&](RuleId guard) {
      return std::binary_search(best->guards.begin(), best->guards.end(), guard);
    });
  }
  return tables;
}

GuardTable::GuardTable(const RuleTable &rules, Expr form, const std::vector<RuleId> &guards)
    : form_(std::move(form)) {
  std::vector<std::pair<size_t, Threshold>> own;
  for (const RuleId guard : guards) {
    forEachThreshold(rules.rule(guard).formula, [&](const Threshold &threshold) {
      if (threshold.form == form_) {
        levels_.push_back(threshold.level);
        own.emplace_back(entries_.size(), threshold);
      }
    });
    entries_.push_back({guard});
  }
  std::sort(levels_.begin(), levels_.end());
  levels_.erase(std::unique(levels_.begin(), levels_.end()), levels_.end());
  for (const auto &[index, threshold] : own) {
    Entry &entry = entries_[index];
    const auto level =
        static_cast<size_t>(llvm::lower_bound(levels_, threshold.level) - levels_.begin());
    const bool isClosed = algebra::admits(threshold.relation, 0);
    const LevelPosition on = LevelPosition::on(level);
    if (!algebra::admits(threshold.relation, -1))
      entry.first = std::max(entry.first, isClosed ? on : LevelPosition::above(level));
    if (!algebra::admits(threshold.relation, 1))
      entry.last = std::min(entry.last, isClosed ? on : LevelPosition::below(level));
  }
  llvm::stable_sort(entries_, [](const Entry &a, const Entry &b) { return a.first < b.first; });
  LevelPosition farthest = LevelPosition::below(0);
  for (Entry &entry : entries_)
    entry.farthest = farthest = std::max(farthest, entry.last);
}

std::vector<RuleId> GuardTable::between(LevelPosition first, LevelPosition last) const {
  std::vector<RuleId> found;
  auto at =
      llvm::partition_point(entries_, [&](const Entry &entry) { return entry.first <= last; });
  while (at != entries_.begin() && (--at)->farthest >= first)
    if (at->last >= first)
      found.push_back(at->guard);
  return found;
}

void GuardTable::addAll(std::vector<RuleId> &awake) const {
  for (const Entry &entry : entries_)
    awake.push_back(entry.guard);
}

void GuardTable::addAround(const Expr &value, bool alsoNearby, algebra::Decider &decider,
                           std::vector<RuleId> &awake) const {
  const auto guardsAt = [&](LevelPosition position) {
    const std::optional<size_t> level = alsoNearby ? position.level() : std::nullopt;
    return level ? between(LevelPosition::below(*level), LevelPosition::above(*level))
                 : between(position, position);
  };
  const auto isAlike = [&](size_t level) {
    return guardsAt(LevelPosition::on(level)) == guardsAt(LevelPosition::above(level));
  };
  llvm::append_range(awake, guardsAt(positionAmong(levels_, comparing(value, decider), isAlike)));
}

} // namespace hydlac::semantics::resolver
