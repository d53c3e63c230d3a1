// The resolver of one component: decides which guards are awake in a phase, and hands them on.

#include "semantics/resolver/resolver.h"

#include "algebra/logic/domain.h"
#include "ir/program/walk.h"
#include "semantics/local_truth.h"
#include "semantics/resolver/assumption.h"
#include "semantics/resolver/free_variables.h"
#include "semantics/resolver/guard_index.h"
#include "semantics/resolver/phase.h"
#include "semantics/resolver/recycling.h"
#include "semantics/resolver/seams.h"
#include "semantics/resolver/sliding.h"

#include <llvm/ADT/STLExtras.h>
#include <map>

namespace hydlac::semantics {
namespace {

using namespace resolver;

/// Up to this many levels of a family are tested one by one, which never splits a case.
constexpr size_t fewLevels = 4;

template <typename T> void sortAndDeduplicate(std::vector<T> &list) {
  llvm::sort(list);
  list.erase(std::unique(list.begin(), list.end()), list.end());
}

class Resolver final : public Dynamics {
public:
  Resolver(const ir::Program &program, const ir::Component &component,
           const ResolverOptions &options, std::shared_ptr<size_t> integerPartCount)
      : rules_(program, component, options, std::move(integerPartCount)),
        hierarchy_(program, component), index_(rules_, options.indexFrom), options_(options) {
    if (!options.presumes)
      sampled_ = sampledVariables(rules_, component);
  }

  [[nodiscard]] const SlotTable &slots() const override { return rules_.slots(); }
  [[nodiscard]] std::optional<Slot> slotOf(Symbol symbol) const override {
    return rules_.slotOf(symbol);
  }
  [[nodiscard]] const FamilyTable &families() const override { return index_.families(); }
  [[nodiscard]] ResolverStatistics statistics() const override { return statistics_; }
  [[nodiscard]] bool presumes() const override { return options_.presumes; }
  [[nodiscard]] Interval requiredFlow() const override {
    return resolver::requiredFlow(rules_, hierarchy_);
  }

  std::vector<Instant> resolveStart(Oracle &oracle) override {
    const SlotFlags known;
    const History history;
    const Setting setting = settingOf(PhaseKind::Start, known, history, oracle);
    std::vector<RuleId> live = rules_.initialRules();
    llvm::append_range(live, rules_.lastingRules());
    std::erase_if(live, [&](RuleId id) {
      const Rule &rule = rules_.rule(id);
      return rule.isGuard() && llvm::any_of(rule.source->mentions, ir::isLeftLimit);
    });
    std::vector<Instant> instants;
    for (Interval &phase : phasesFor(setting).resolve(setting, live))
      if (!phase.isSolved || narrowByAssumption(setting, phase))
        instants.push_back({std::move(phase), true});
    if (instants.empty())
      instants.emplace_back().isSolved = false;
    countPhase();
    return instants;
  }

  std::vector<Instant> resolveInstant(const Interval &before, std::span<const SurfaceId> touched,
                                      Oracle &driver) override {
    const std::vector<SurfaceId> gates = zeroGates(before, touched);
    if (isSeam(before, touched, driver))
      return {seamOf(before, touched)};
    ExitOracle oracle(driver, before.integerParts);
    SlotFlags known(before.values.size());
    for (const Slot slot : known.ids())
      known[slot] = before.values[slot].has_value();
    Setting setting = settingOf(PhaseKind::Instant, known, before.history, oracle);
    const SlotFlags inputs = presumes() ? SlotFlags() : inputsOf(before);
    if (!presumes())
      setting.inputs = &inputs;
    const auto leftValue = [&](const Expr &form) { return heldValue(form, setting); };
    std::vector<RuleId> woken;
    for (const SurfaceId gate : gates)
      index_.addPossibleBehind(gate, leftValue, oracle, woken);
    std::vector<Instant> instants;
    for (Interval &phase : resolveWaking(setting, woken, gates, nullptr)) {
      phase.gates = gates;
      if (phase.isSolved)
        oracle.carryOver(phase);
      instants.push_back({std::move(phase), false});
    }
    ++statistics_.events;
    countPhase();
    return instants;
  }

  std::vector<std::shared_ptr<const Interval>> resolveInterval(const Instant &before,
                                                               Oracle &oracle) override {
    // A highest derivative is never a state, so whether it had a value does not matter.
    SlotFlags known(before.values.size());
    for (const Slot slot : known.ids())
      known[slot] =
          before.values[slot] && (slots().hasDerivative(slot) || rules_.variableOf(slot) == slot);
    const Setting setting = settingOf(PhaseKind::Interval, known, before.history, oracle);
    std::vector<std::shared_ptr<const Interval>> intervals;
    for (Interval &phase : resolveWaking(setting, {}, {}, &before)) {
      openSampled(phase);
      intervals.push_back(std::make_shared<const Interval>(std::move(phase)));
    }
    // A seam is no occasion to choose other modules.
    const auto differs = [&](const auto &next) { return !hasSameConstraints(before, *next); };
    if (before.isSeam && !llvm::all_of(intervals, differs))
      std::erase_if(intervals, differs);
    countPhase();
    return intervals;
  }

  std::optional<Instant> recycleCopies(const Instant &instant,
                                       std::span<const std::shared_ptr<const Interval>> next,
                                       Oracle &oracle) override {
    return recycler_.recycle(instant, next, oracle);
  }

  bool isEvent(const Interval &during, std::span<const SurfaceId> touched,
               Oracle &oracle) override {
    const auto changesNow = [&](const Watch &watch) {
      return oracle.holds(watch.condition) != watch.holds;
    };
    if (llvm::any_of(during.watches, changesNow))
      return true;
    const auto [gated, tabled] = sleepingWatches(during, touched, oracle);
    if (llvm::any_of(gated, changesNow) || llvm::any_of(tabled, changesNow))
      return true;
    const auto changesNext = [&](const Watch &watch) {
      return changesJustAfter(watch, during, oracle);
    };
    // A gate that is zero just after this instant was zero before it, so its guards are awake.
    return llvm::any_of(during.watches, changesNext) || llvm::any_of(tabled, changesNext);
  }

  bool isSeam(const Interval &during, std::span<const SurfaceId> touched, Oracle &oracle) override {
    const auto endsPiece = [&](const Watch &watch) {
      return watch.isSeam && (oracle.holds(watch.condition) != watch.holds ||
                              changesJustAfter(watch, during, oracle));
    };
    if (!during.open.empty() || llvm::none_of(during.watches, endsPiece))
      return false;
    auto [guards, tabled] = sleepingWatches(during, touched, oracle);
    llvm::append_range(guards, tabled);
    llvm::append_range(guards, during.watches);
    try {
      if (!holdsOnSeam(during, guards, oracle))
        return false;
      const auto next = resolveInterval(seamOf(during, touched), oracle);
      return next.size() == 1 && hasSameConstraints(during, *next[0]) &&
             goesOnWithoutJump(during, *next[0], slots(), oracle);
    } catch (const algebra::DomainError &) {
      return false;
    }
  }

  std::optional<std::string> explainSliding(const Instant &before, Oracle &oracle) override {
    return resolver::explainSliding(*this, before, oracle);
  }

private:
  Setting settingOf(PhaseKind kind, const SlotFlags &known, const History &history,
                    Oracle &oracle) {
    Setting setting{rules_, hierarchy_, kind, known, history, oracle, localTruths_};
    if (!presumes())
      setting.inputs = &noInputs_;
    return setting;
  }

  /// A result is reused only after an interval with the same inputs.
  PhaseResolver &phasesFor(const Setting &setting) {
    if (setting.presumes() || setting.inputs->empty())
      return phases_;
    return phasesAfterInputs_.try_emplace(*setting.inputs, options_.reuse).first->second;
  }

  /// A free variable has a left limit too, which the next instant may read.
  void openSampled(Interval &phase) const {
    for (const Slot slot : sampled_)
      if (phase.isSolved && !phase.values[slot]) {
        phase.values[slot] = slots()[slot];
        phase.open.push_back(slots()[slot]);
      }
  }

  [[nodiscard]] Instant seamOf(const Interval &during, std::span<const SurfaceId> touched) const {
    Instant instant = passThrough(during, slots());
    instant.gates = zeroGates(during, touched);
    return instant;
  }

  void countPhase() {
    ++statistics_.phases;
    statistics_.reusedPhases += phases_.takeAllReused() ? 1 : 0;
  }

  static std::vector<SurfaceId> zeroGates(const Interval &during,
                                          std::span<const SurfaceId> touched) {
    std::vector<SurfaceId> gates = during.gates;
    gates.insert(gates.end(), touched.begin(), touched.end());
    sortAndDeduplicate(gates);
    return gates;
  }

  /// `form` itself if the driver holds a value for all of it.
  [[nodiscard]] std::optional<Expr> heldValue(const Expr &form, const Setting &setting) const {
    const auto isHeld = [&](Symbol symbol) {
      const std::optional<Slot> slot = rules_.slotOf(symbol);
      return !slot || setting.isKnown(*slot);
    };
    return llvm::all_of(form.symbols(), isHeld) ? std::optional(form) : std::nullopt;
  }

  /// `form` in what the oracle knows, unless `phase` leaves it open.
  [[nodiscard]] std::optional<Expr> valueIn(const Expr &form, const Resolution &phase,
                                            bool keepsLeftLimits) const {
    bool isDetermined = true;
    Expr value = form.substitute([&](Symbol symbol) -> std::optional<Expr> {
      const std::optional<Slot> slot = rules_.slotOf(symbol);
      if (!slot || (keepsLeftLimits && symbol.kind() == Symbol::Kind::LeftLimit))
        return std::nullopt;
      const std::optional<Expr> &own = phase.values.lookup(*slot);
      isDetermined = isDetermined && own;
      return own;
    });
    const auto isUsed = [&](Symbol open) { return value.dependsOn(open); };
    return isDetermined && llvm::none_of(phase.open, isUsed) ? std::optional(value) : std::nullopt;
  }

  [[nodiscard]] std::optional<Expr> rateOf(Symbol state, const Interval &during) const {
    return valueIn(rules_.slots()[derivativeOf(rules_.requireSlot(state))], during, false);
  }

  [[nodiscard]] LocalTruth justAfter(const Formula &condition, const Interval &during,
                                     const Oracle &oracle) const {
    const auto rate = [&](Symbol state) { return rateOf(state, during); };
    return localTruths_.justAfter(condition, rate, reachFor(oracle));
  }

  bool changesJustAfter(const Watch &watch, const Interval &during, Oracle &oracle) {
    bool isOnSurface = false;
    watch.condition.forEachComparison([&](const Formula &comparison) {
      isOnSurface = isOnSurface ||
                    !oracle.refutes(Formula::compare(comparison.difference(), Relation::Equal));
    });
    if (!isOnSurface)
      return false;
    const LocalTruth nearby = justAfter(watch.condition, during, oracle);
    if (!nearby.unsettled.isFalse() && oracle.holds(nearby.unsettled))
      return true;
    return oracle.holds(nearby.holds) != watch.holds || comesToRest(watch, during, oracle);
  }

  /// A root can drain a value onto a surface, where it rests. No truth changes by that, but the
  /// flow of the other side may take it on.
  bool comesToRest(const Watch &watch, const Interval &during, Oracle &oracle) const {
    if (llvm::all_of(during.states, [&](Slot state) {
          return algebra::isPolynomial(during.values[derivativeOf(state)].value_or(0));
        }))
      return false;
    std::vector<Formula> arrivals;
    watch.condition.forEachComparison([&](const Formula &comparison) {
      const Formula on = Formula::compare(comparison.difference(), Relation::Equal);
      const auto rate = [&](Symbol state) { return rateOf(state, during); };
      const Formula mayHaveMoved = localTruths_.justBefore(on, rate, reachFor(oracle)).unsettled;
      arrivals.push_back(mayHaveMoved && justAfter(on, during, oracle).holds);
    });
    return algebra::ask(oracle, Formula::any(std::move(arrivals)));
  }

  /// The indexed guards near the state that are false in `during`: behind gates, and in tables.
  std::pair<std::vector<Watch>, std::vector<Watch>>
  sleepingWatches(const Interval &during, std::span<const SurfaceId> touched, Oracle &oracle) {
    const auto valueOf = [&](const Expr &form) { return valueIn(form, during, false); };
    std::vector<RuleId> gated;
    std::vector<RuleId> tabled;
    for (const SurfaceId gate : touched)
      if (!llvm::is_contained(during.gates, gate))
        index_.addPossibleBehind(gate, valueOf, oracle, gated);
    for (const GuardTable &table : index_.tables())
      if (const std::optional<Expr> value = valueOf(table.form()))
        table.addAround(*value, true, oracle, tabled);
    statistics_.guardsExamined += gated.size() + tabled.size();
    const auto watchesOf = [&](const std::vector<RuleId> &guards) {
      std::vector<Watch> watches;
      for (const RuleId guard : guards) {
        Formula condition = rules_.flowingFormula(guard).mapComparisons([&](const Formula &part) {
          const std::optional<Expr> value = valueOf(part.difference());
          return value ? algebra::byCases(Formula::compare(*value, part.relation())) : Formula();
        });
        const auto isIt = [&](const Watch &watch) { return watch.condition == condition; };
        if (!condition.isTrue() && llvm::none_of(during.watches, isIt))
          watches.push_back({std::move(condition), false});
      }
      return watches;
    };
    return {watchesOf(gated), watchesOf(tabled)};
  }

  /// Resolves with the indexed guards asleep, and again as long as a result would wake more.
  std::vector<Interval> resolveWaking(const Setting &setting, std::vector<RuleId> woken,
                                      std::span<const SurfaceId> gates, const Instant *start) {
    for (const GuardTable &table : index_.tables()) {
      if (const std::optional<Expr> value = heldValue(table.form(), setting))
        table.addAround(*value, start != nullptr, setting.oracle, woken);
    }
    sortAndDeduplicate(woken);
    for (;;) {
      std::vector<RuleId> live = index_.awakeRules();
      llvm::append_range(live, woken);
      for (const BlockId block : setting.history.persistent)
        llvm::append_range(live, rules_.block(block).rules);
      statistics_.guardsExamined += static_cast<size_t>(
          llvm::count_if(live, [&](RuleId id) { return rules_.rule(id).isGuard(); }));
      std::vector<Interval> phases = phasesFor(setting).resolve(setting, live);
      const size_t before = woken.size();
      for (Interval &phase : phases) {
        if (!phase.isSolved)
          continue;
        EntryOracle oracle(setting.oracle, phase.integerParts);
        wakeTables(index_.tables(), setting, phase, oracle, woken);
        for (const SurfaceId gate : gates)
          wakeTables(index_.tablesBehind(gate), setting, phase, oracle, woken);
        if (start != nullptr)
          wakeRestingGates(*start, phase, oracle, woken);
      }
      sortAndDeduplicate(woken);
      if (woken.size() == before)
        return phases;
    }
  }

  void wakeTables(llvm::ArrayRef<GuardTable> tables, const Setting &setting, const Interval &phase,
                  Oracle &oracle, std::vector<RuleId> &woken) {
    const bool isInstant = setting.kind == PhaseKind::Instant;
    for (const GuardTable &table : tables) {
      const std::optional<Expr> value = valueIn(table.form(), phase, isInstant);
      const auto leftLimit = [](Symbol symbol) { return Expr(symbol.leftLimit()); };
      const bool isKept = isInstant && value == table.form().substitute(leftLimit);
      // The left limit has been searched for already, if there is one.
      if (isKept && heldValue(table.form(), setting))
        continue;
      if (value && !isKept)
        table.addAround(*value, !isInstant, oracle, woken);
      else
        table.addAll(woken);
    }
  }

  /// Finds the gates that may be zero throughout `phase`. A gate that was not zero at the instant
  /// before is not zero now, unless one of its variables jumped or is an input.
  void wakeRestingGates(const Instant &start, Interval &phase, Oracle &oracle,
                        std::vector<RuleId> &woken) {
    if (index_.families().empty())
      return;
    std::vector<FamilyId> moved;
    for (const Slot slot : phase.values.ids()) {
      const Symbol symbol = rules_.slots()[slot];
      if (!index_.familiesOver(slot).empty() &&
          !(start.values[slot] && start.values[slot]->asSymbol() == symbol.leftLimit() &&
            phase.values[slot] && phase.values[slot]->asSymbol() == symbol &&
            !llvm::is_contained(phase.open, symbol)))
        llvm::append_range(moved, index_.familiesOver(slot));
    }
    sortAndDeduplicate(moved);
    std::vector<SurfaceId> gates = start.gates;
    const auto startsFrom = [&](Slot slot) {
      const bool isState = std::binary_search(phase.states.begin(), phase.states.end(), slot);
      return isState && start.values[slot] ? start.values[slot]->asRational() : nullptr;
    };
    for (const FamilyId family : moved)
      if (!index_.addGateAt(family, startsFrom, gates))
        addPossibleLevels(family, phase, oracle, gates);
    sortAndDeduplicate(gates);
    for (const SurfaceId gate : gates)
      if (index_.hasGuards(gate) && mayRest(gate, phase, oracle)) {
        phase.gates.push_back(gate);
        index_.addAllBehind(gate, woken);
      }
  }

  void addPossibleLevels(FamilyId id, const Interval &phase, Oracle &oracle,
                         std::vector<SurfaceId> &gates) const {
    const SurfaceFamily &family = index_.families()[id];
    const std::optional<Expr> value = valueIn(family.form, phase, false);
    if (value && family.levels.size() > fewLevels) {
      const auto isAlike = [](size_t /*level*/) { return false; };
      if (const auto level =
              positionAmong(family.levels, comparing(*value, oracle), isAlike).level())
        gates.push_back({id, idAt<LevelId>(*level)});
      return;
    }
    for (const LevelId level : family.levelIds())
      if (!value || !oracle.refutes(Formula::compare(*value, Relation::Equal, family.level(level))))
        gates.push_back({id, level});
  }

  bool mayRest(SurfaceId gate, const Interval &phase, Oracle &oracle) const {
    const SurfaceFamily &family = index_.families()[gate.family];
    const std::optional<Expr> value = valueIn(family.form, phase, false);
    if (!value)
      return true;
    const LocalTruth nearby = justAfter(
        Formula::compare(*value, Relation::Equal, family.level(gate.level)), phase, oracle);
    const Formula rests = nearby.holds || nearby.unsettled;
    return !rests.isFalse() && oracle.holds(rests);
  }

  RuleTable rules_;
  Hierarchy hierarchy_;
  GuardIndex index_;
  ResolverOptions options_;
  PhaseResolver phases_{options_.reuse};
  std::map<SlotFlags, PhaseResolver> phasesAfterInputs_;
  const SlotFlags noInputs_;
  std::vector<Slot> sampled_;
  mutable LocalTruthCache localTruths_;
  CopyRecycler recycler_{rules_};
  ResolverStatistics statistics_;
};

} // namespace

std::unique_ptr<Dynamics> makeDynamics(const ir::Program &program, const ir::Component &component,
                                       const ResolverOptions &options) {
  return std::make_unique<Resolver>(program, component, options, std::make_shared<size_t>());
}

semantics::System makeSystem(const ir::Program &program, const ResolverOptions &options) {
  HYDLAC_ASSERT(!program.components.empty(), "components are split before they are resolved");
  System system{&program, {}};
  system.components.reserve(program.components.size());
  const auto integerPartCount = std::make_shared<size_t>();
  for (const ir::Component &component : program.components)
    system.components.push_back(
        std::make_unique<Resolver>(program, component, options, integerPartCount));
  return system;
}

} // namespace hydlac::semantics
