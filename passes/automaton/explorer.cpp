#include "passes/automaton/explorer.h"

#include "algebra/logic/simplify.h"
#include "algebra/stop.h"
#include "ir/budgets.h"
#include "ir/program/walk.h"
#include "passes/automaton/arrival.h"
#include "passes/automaton/candidate_facts.h"
#include "passes/automaton/component_refuter.h"
#include "passes/automaton/effects.h"
#include "passes/automaton/input_jumps.h"
#include "passes/automaton/lone_surfaces.h"
#include "passes/automaton/mode_surfaces.h"
#include "semantics/mode_invariants.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using algebra::Assumptions;
using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Mode;
using ir::ModeId;

// Budgets are counts, so that the automaton does not depend on the speed of the machine.
/// A surface gets this part of the runs that are left, so that rare coincidences go first.
constexpr size_t shareOfASurface = 16;
/// More created variables must keep an order, as in a delay line, so that a surface has few cases.
constexpr long fewCreatedVariables = 4;
constexpr size_t runsWithManyVariables = 24;
/// So few are listed even if they are curved, where the jumps do not compose.
constexpr size_t fewSurfaces = 6;

/// Ends a listing that need not be finished.
struct TooLarge {};

class Explorer final : public semantics::ModeUnfolder {
public:
  Explorer(const ir::Program &program, const ir::Component &component,
           semantics::Dynamics &dynamics, ModeSpecialization &specialization,
           algebra::Refuter &refuter, Listing listing, bool followsInputs)
      : dynamics_(dynamics), specialization_(specialization), refuter_(refuter),
        result_(emptyComponent(program, component)), modes_(dynamics, result_),
        facts_(result_, specialization.profiles()), listing_(listing),
        followsInputs_(followsInputs) {
    modes_.treatInputs(followsInputs ? InputTreatment::Throughout : InputTreatment::Hardly);
    for (const ir::ModuleId id : component.modules)
      ir::forEachConstraint(program.module(id).body,
                            [&](const ir::Constraint &constraint, ir::Placement) {
                              if (constraint.kind == ir::Constraint::Kind::Guarded)
                                extraRuns_ += budgets::resolverRunsPerGuard;
                            });
    runsLeft_ = budgets::resolverRuns + 2 * extraRuns_;
  }

  /// The result is of no use if it outdates the specialization, or `hasTooManyInputs`.
  ir::AutomatonComponent run() {
    try {
      addStarts();
      const semantics::InvariantSearch search(
          result_, refuter_,
          [&](ModeId id) { return isCrowded_ ? std::vector<Formula>() : facts_.candidatesFor(id); },
          this);
      keepWhatIsReached(search);
      specialization_.confirmRecycling(result_);
      if (usesStrides_)
        specialization_.confirmStrides(result_);
    } catch (const algebra::Stopped &stop) {
      const bool restsOnGuesses =
          facts_.hasPremises() || usesStrides_ || specialization_.recyclesCopies();
      keepOnly(specialization_.isOutdated() || hasTooManyInputs() || restsOnGuesses
                   ? std::vector<ModeId>()
                   : expanded_,
               stop.what());
    }
    return std::move(result_);
  }

  /// If following the inputs takes more than the budgets, the undetermined mode must stand for
  /// them.
  [[nodiscard]] bool hasTooManyInputs() const {
    const bool isOverBudget = isOverBudget_ || workDone() > budgets::workOnInputs;
    return followsInputs_ &&
           (modes_.hasTooManyCasesUpToInputs() || (isOverBudget && modes_.hasCasesUpToInputs()));
  }

  void unfold(ModeId id, const semantics::Arrival &first) override {
    expand(id, first);
    expanded_.push_back(id);
  }

  bool revise(ModeId id, const std::vector<Formula> &facts) override {
    if (specialization_.isOutdated() || hasTooManyInputs() ||
        mode(id).kind != Mode::Kind::Flowing || !facts_.weakenPremise(id, facts))
      return false;
    tryToExpand(id, [&] { addJumps(id); });
    return true;
  }

  [[nodiscard]] Formula tighten(ModeId id, const Formula &formula) const override {
    return stridesIn(id).tighten(formula);
  }

private:
  /// Leaves all but the `expanded` modes unresolved.
  void keepOnly(const std::vector<ModeId> &expanded, const std::string &reason) {
    if (expanded.empty())
      result_.initial = {ir::Start{.target = modes_.unresolved(reason)}};
    for (size_t index = 0; index < result_.modes.size(); ++index)
      if (const auto id = static_cast<ModeId>(index);
          modes_.situationOf(id).interval && !llvm::is_contained(expanded, id))
        mode(id) = {.kind = Mode::Kind::Unresolved, .reason = reason};
    llvm::erase_if(result_.jumps, [&](const ir::Jump &jump) {
      return !llvm::is_contained(expanded, jump.source);
    });
  }

  [[nodiscard]] size_t workDone() const { return algebra::countedWork() - workBefore_; }

  void passBudget() {
    isOverBudget_ = true;
    if (listing_ != Listing::InAnyCase && !hasTooManyInputs())
      throw TooLarge();
  }

  Mode &mode(ModeId id) { return result_.modes[static_cast<size_t>(id)]; }

  /// Each effect that the cases have, with its guard.
  std::vector<std::pair<Formula, ir::Effect>>
  resolveCases(EffectTable &effects, const Assumptions &given,
               llvm::function_ref<std::optional<OutcomeId>(SymbolicCase &)> work) {
    const size_t share =
        hasManyVariables_ ? runsWithManyVariables : runsLeft_ / shareOfASurface + extraRuns_ + 1;
    CaseSplit split = splitIntoCases(given, std::min(runsLeft_, share), [&](SymbolicCase &current) {
      return hasTooManyInputs() ? std::nullopt : work(current);
    });
    runsLeft_ -= split.runs;
    runsMade_ += split.runs;
    if (listing_ == Listing::IfSmall && runsMade_ > budgets::resolverRunsOfASmallAutomaton)
      throw TooLarge();
    if (!split.unexplored.isFalse() && hasManyVariables_)
      refuseGrowth();
    if (!split.unexplored.isFalse()) {
      passBudget();
      split.conditions[effects.unresolved("an event has too many special cases")] =
          split.unexplored;
    }
    std::vector<std::pair<Formula, ir::Effect>> found;
    found.reserve(split.conditions.size());
    for (const auto &[outcome, condition] : split.conditions)
      found.push_back(effects.finish(outcome, condition));
    llvm::stable_sort(found, [](auto &a, auto &b) { return a.second.fired < b.second.fired; });
    return found;
  }

  void addStarts() {
    const Assumptions given(refuter_);
    EffectTable effects(dynamics_, modes_, specialization_, given, std::nullopt);
    const auto work = [&](SymbolicCase &current) { return effects.resolve(current, {}, nullptr); };
    for (auto &entry : resolveCases(effects, given, work)) {
      facts_.noteStart(entry.second);
      result_.initial.push_back(std::move(entry.second));
    }
  }

  void expand(ModeId id, const semantics::Arrival &first) {
    if (!modes_.situationOf(id).interval || specialization_.isOutdated() || hasTooManyInputs())
      return;
    if (++modeCount_ > budgets::modes || runsLeft_ == 0 || workDone() > budgets::workOfAComponent) {
      passBudget();
      mode(id).reason = "the automaton has too many modes or jumps";
      return;
    }
    tryToExpand(id, [&] {
      mode(id) = modes_.describe(id);
      if (createdVariablesIn(mode(id)) > maxCreatedVariables_)
        refuseGrowth();
      specialization_.record(mode(id));
      if (specialization_.isOutdated())
        return;
      usesStrides_ |= !stridesIn(id).empty();
      mode(id).invariant = tighten(id, mode(id).invariant);
      facts_.noteEntry(id, first);
      addJumps(id);
    });
  }

  /// If `work` fails, the mode is left unresolved.
  void tryToExpand(ModeId id, llvm::function_ref<void()> work) {
    const size_t jumpCount = result_.jumps.size();
    if (const auto failure = algebra::failureOf(work)) {
      result_.jumps.resize(jumpCount);
      mode(id) = {.kind = Mode::Kind::Unresolved, .reason = failure->what()};
    }
  }

  [[nodiscard]] Strides stridesIn(ModeId id) const {
    const Strides &all = specialization_.strides();
    return all.empty() ? Strides() : all.restingIn(result_.mode(id));
  }

  /// The automaton is incomplete from here on, so no other large mode is worth its cost.
  [[noreturn]] void refuseGrowth() {
    maxCreatedVariables_ = fewCreatedVariables;
    throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                             "the program creates variables without a known bound");
  }

  [[nodiscard]] long createdVariablesIn(const Mode &current) const {
    return llvm::count_if(current.flow, [&](const ir::Assignment &state) {
      return state.target.order() == 0 &&
             !std::binary_search(result_.declared.begin(), result_.declared.end(), state.target);
    });
  }

  void addJumps(ModeId id) {
    hasManyVariables_ = createdVariablesIn(mode(id)) > fewCreatedVariables;
    const semantics::ModeFlow flow(mode(id));
    const Formula granted = mode(id).invariant && facts_.premiseOf(id);
    const Assumptions inside = Assumptions(refuter_).with(granted);
    const ModeSurfaces surfaces(dynamics_, modes_, id, flow, inside);
    if (surfaces.areCrowded() &&
        (listing_ != Listing::InAnyCase || surfaces.all().size() > fewSurfaces))
      return addLoneJumps(id, surfaces, flow, inside);
    const Assumptions atEnd = Assumptions(refuter_).with(flow.mayHoldBefore(granted) &&
                                                         algebra::closureOf(mode(id).inputBounds));
    for (const Expr &surface : surfaces.all())
      addJumpsOn(id, surface, reaching(surface, flow, inside), atEnd,
                 [&](EffectTable &effects, SymbolicCase &current) {
                   return effects.resolve(current, surfaces.gatesIn(current), nullptr);
                 });
    if (modes_.awaitsInputs(id))
      addInputJumps(id, surfaces, atEnd.with(granted));
  }

  void addInputJumps(ModeId id, const ModeSurfaces &surfaces, const Assumptions &inside) {
    const Assumptions nothing(refuter_);
    EffectTable effects(dynamics_, modes_, specialization_, nothing, id);
    const auto work = [&](SymbolicCase &current) -> std::optional<OutcomeId> {
      return effects.resolveAtAnyTime(current, surfaces.gatesIn(current));
    };
    for (auto &[guard, effect] : resolveCases(effects, inside, work))
      if (ir::Jump jump{std::move(effect), id, {}, guard, false};
          !changesNothing(jump, mode(id), inside))
        result_.jumps.push_back(std::move(jump));
  }

  /// Resolves each surface alone; where it meets another, the rest is unresolved.
  void addLoneJumps(ModeId id, const ModeSurfaces &surfaces, const semantics::ModeFlow &flow,
                    const Assumptions &inside) {
    passBudget();
    if (surfaces.all().size() > budgets::loneSurfaces || modes_.awaitsInputs(id))
      throw algebra::Undecided(algebra::Undecided::Cause::TooLarge, "a mode has too many events");
    isCrowded_ = true;
    const LoneSurfaces lone(flow, surfaces.all());
    for (size_t index = 0; index < surfaces.all().size(); ++index) {
      const Expr &surface = surfaces.all()[index];
      const Formula known = lone.atEnd(index, mode(id).invariant);
      const auto apart = [&](const Formula &asked) { return lone.apart(index, asked); };
      addJumpsOn(id, surface, reaching(surface, flow, inside), Assumptions(refuter_).with(known),
                 [&](EffectTable &effects, SymbolicCase &current) {
                   return effects.resolve(current, surfaces.gatesOn(surface), apart);
                 });
      const Formula meets = Formula::compare(surface, Relation::Equal) && lone.meetings(index);
      if (meets.isFalse())
        continue;
      const ModeId gap = modes_.unresolved("events that affect each other fall on one instant");
      result_.jumps.push_back({{.target = gap}, id, surface, meets});
    }
  }

  void
  addJumpsOn(ModeId id, const Expr &surface, const Formula &reached, const Assumptions &atEnd,
             llvm::function_ref<std::optional<OutcomeId>(EffectTable &, SymbolicCase &)> resolve) {
    const Assumptions given = atEnd.with(reached);
    if (!given.arePossible())
      return;
    const Assumptions onSurface =
        Assumptions(refuter_).with(Formula::compare(surface, Relation::Equal));
    EffectTable effects(dynamics_, modes_, specialization_, onSurface, id);
    const Strides strides = stridesIn(id);
    const auto work = [&](SymbolicCase &current) {
      StridedCase strided(current, strides);
      return resolve(effects, strided);
    };
    for (auto &[guard, effect] : resolveCases(effects, given, work))
      result_.jumps.push_back({std::move(effect), id, surface, reached && strides.tighten(guard)});
  }

  void keepWhatIsReached(const semantics::InvariantSearch &search) {
    for (size_t index = 0; index < result_.modes.size(); ++index)
      if (const auto id = static_cast<ModeId>(index);
          search.reaches(id) && mode(id).kind == Mode::Kind::Flowing)
        mode(id).invariant =
            tighten(id, facts_.worthKeeping(id, search.factsOf(id))) && mode(id).invariant;
    uint32_t index = 0;
    std::vector<ir::Jump> taken;
    for (ir::Jump &jump : result_.jumps)
      if (search.takes(ir::JumpId{index++}))
        taken.push_back(std::move(jump));
    result_.jumps = std::move(taken);
    dropUnreadInputs(result_);
  }

  semantics::Dynamics &dynamics_;
  ModeSpecialization &specialization_;
  algebra::Refuter &refuter_;
  ir::AutomatonComponent result_;
  ModeTable modes_;
  CandidateFacts facts_;
  Listing listing_;
  bool followsInputs_;
  bool isOverBudget_ = false;
  size_t runsMade_ = 0;
  size_t workBefore_ = algebra::countedWork();
  std::vector<ModeId> expanded_;
  bool usesStrides_ = false;
  /// Of the mode that is being expanded.
  bool hasManyVariables_ = false;
  long maxCreatedVariables_ = budgets::createdVariables;
  bool isCrowded_ = false;
  size_t modeCount_ = 0;
  size_t extraRuns_ = 0;
  size_t runsLeft_ = 0;
};

std::optional<ir::AutomatonComponent>
exploreWith(ModeSpecialization &specialization, const ir::Program &program,
            const ir::Component &component, semantics::Dynamics &dynamics, Listing listing) try {
  algebra::Refuter refuter = componentRefuter();
  for (bool followsInputs = true;; specialization.forgetModes()) {
    Explorer explorer(program, component, dynamics, specialization, refuter, listing,
                      followsInputs);
    ir::AutomatonComponent result = explorer.run();
    if (explorer.hasTooManyInputs())
      followsInputs = false;
    else if (!specialization.isOutdated())
      return result;
  }
} catch (const TooLarge &) {
  return std::nullopt;
}

/// The worst that may happen to a run, from the least to the most serious.
enum class Flaw : uint8_t { None, Stuck, Undetermined, Gap };

Flaw worstFlawOf(const ir::AutomatonComponent &component) {
  Flaw worst = Flaw::None;
  const auto note = [&](const ir::Effect &effect) {
    const Mode &target = component.mode(effect.target);
    if (target.kind == Mode::Kind::Unresolved || !effect.presumed.empty())
      worst = Flaw::Gap;
    else if (target.isUndetermined())
      worst = std::max(worst, Flaw::Undetermined);
    else if (target.kind == Mode::Kind::Stuck)
      worst = std::max(worst, Flaw::Stuck);
  };
  llvm::for_each(component.initial, note);
  llvm::for_each(component.jumps, note);
  return worst;
}

} // namespace

std::optional<ir::AutomatonComponent> exploreComponent(const ir::Program &program,
                                                       const ir::Component &component,
                                                       semantics::Dynamics &dynamics,
                                                       Unrolling unrolling, Listing listing) {
  ModeSpecialization specialization(program, component, unrolling);
  auto result = exploreWith(specialization, program, component, dynamics, listing);
  if (!result || !specialization.hasSpared() || worstFlawOf(*result) == Flaw::None)
    return result;
  // The flaw may come from values that no run has, and that no fact about the data excludes.
  auto unrolled = exploreComponent(program, component, dynamics, Unrolling::Full, listing);
  return std::move(unrolled && worstFlawOf(*unrolled) < worstFlawOf(*result) ? unrolled : result);
}

} // namespace hydlac::passes
