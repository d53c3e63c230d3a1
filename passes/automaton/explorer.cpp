#include "passes/automaton/explorer.h"

#include "algebra/logic/simplify.h"
#include "ir/budgets.h"
#include "ir/program/walk.h"
#include "passes/automaton/candidate_facts.h"
#include "passes/automaton/coincidences.h"
#include "passes/automaton/component_refuter.h"
#include "passes/automaton/effects.h"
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
constexpr size_t shareOfASurface = 32;
/// More created variables must keep an order, as in a delay line, so that a surface has few cases.
constexpr long fewCreatedVariables = 4;
constexpr size_t runsWithManyVariables = 24;

class Explorer final : public semantics::ModeUnfolder {
public:
  Explorer(const ir::Program &program, const ir::Component &component,
           semantics::Dynamics &dynamics, ModeSpecialization &specialization,
           algebra::Refuter &refuter, bool jumpsCompose)
      : program_(program), dynamics_(dynamics), specialization_(specialization), refuter_(refuter),
        modes_(dynamics, result_), facts_(result_, specialization.profiles()) {
    result_.modules = component.modules;
    for (const uint32_t index : component.variables)
      result_.declared.push_back(program.variables[index].symbol);
    for (const ir::ModuleId id : component.modules)
      ir::forEachConstraint(program.module(id).body,
                            [&](const ir::Constraint &constraint, ir::Placement) {
                              if (constraint.kind == ir::Constraint::Kind::Guarded)
                                extraRuns_ += budgets::resolverRunsPerGuard;
                            });
    runsLeft_ = budgets::resolverRuns + 2 * extraRuns_;
    result_.jumpsCompose = jumpsCompose;
  }

  /// The result is of no use if it outdates the specialization, or newly lets jumps compose.
  ir::AutomatonComponent run() && {
    try {
      addStarts();
      const semantics::InvariantSearch search(
          result_, refuter_, [&](ModeId id) { return facts_.candidatesFor(id); }, this);
      keepWhatIsReached(search);
      specialization_.confirmRecycling(result_);
      if (usesStrides_)
        specialization_.confirmStrides(result_);
      result_.jumpsCompose |= isCrowded_;
    } catch (const algebra::Stopped &stop) {
      const bool restsOnGuesses =
          facts_.hasPremises() || usesStrides_ || specialization_.recyclesCopies();
      keepOnly(specialization_.isOutdated() || isCrowded_ || restsOnGuesses ? std::vector<ModeId>()
                                                                            : expanded_,
               stop.what());
    }
    return std::move(result_);
  }

  void unfold(ModeId id, const semantics::Arrival &first) override {
    expand(id, first);
    expanded_.push_back(id);
  }

  bool revise(ModeId id, const std::vector<Formula> &facts) override {
    if (specialization_.isOutdated() || isCrowded_ || mode(id).kind != Mode::Kind::Flowing ||
        !facts_.weakenPremise(id, facts))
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

  Mode &mode(ModeId id) { return result_.modes[static_cast<size_t>(id)]; }

  /// Each effect that the cases have, with its guard.
  std::vector<std::pair<Formula, ir::Effect>>
  resolveCases(EffectTable &effects, const Assumptions &given,
               llvm::function_ref<std::optional<OutcomeId>(SymbolicCase &)> work) {
    const size_t share =
        hasManyVariables_ ? runsWithManyVariables : runsLeft_ / shareOfASurface + extraRuns_ + 1;
    CaseSplit split = splitIntoCases(given, std::min(runsLeft_, share), work);
    runsLeft_ -= split.runs;
    if (!split.unexplored.isFalse() && hasManyVariables_)
      refuseGrowth();
    if (!split.unexplored.isFalse())
      split.conditions[effects.unresolved("an event has too many special cases")] =
          split.unexplored;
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
    if (!modes_.situationOf(id).interval || specialization_.isOutdated() || isCrowded_)
      return;
    if (++modeCount_ > budgets::modes || runsLeft_ == 0 || refuter_.isSpent()) {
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
    return all.empty() || result_.jumpsCompose ? Strides() : all.restingIn(result_.mode(id));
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
    if (result_.jumpsCompose)
      return addComposingJumps(id, surfaces, flow, inside);
    isCrowded_ = surfaces.areCrowded();
    if (isCrowded_)
      return;
    const Assumptions atEnd = Assumptions(refuter_).with(flow.mayHoldBefore(granted));
    for (const Expr &surface : surfaces.all())
      addJumpsOn(id, surface, reaching(surface, flow, inside), atEnd,
                 [&](EffectTable &effects, SymbolicCase &current) {
                   return effects.resolve(current, surfaces.gatesIn(current), nullptr);
                 });
  }

  /// Resolves each surface alone; where it meets one that it may affect, the rest is unresolved.
  void addComposingJumps(ModeId id, const ModeSurfaces &surfaces, const semantics::ModeFlow &flow,
                         const Assumptions &inside) {
    Coincidences coincidences(program_, result_.modules, mode(id), flow, surfaces.all());
    for (size_t index = 0; index < surfaces.all().size(); ++index) {
      const Expr &surface = surfaces.all()[index];
      const Formula known = coincidences.atEnd(index, mode(id).invariant);
      const auto apart = [&](const Formula &asked) { return coincidences.apart(index, asked); };
      const size_t first = result_.jumps.size();
      addJumpsOn(id, surface, reaching(surface, flow, inside), Assumptions(refuter_).with(known),
                 [&](EffectTable &effects, SymbolicCase &current) {
                   return effects.resolve(current, surfaces.gatesOn(surface), apart);
                 });
      for (const ir::Jump &jump : llvm::drop_begin(result_.jumps, first))
        coincidences.noteJump(index, jump);
    }
    addInteractions(id, surfaces.all(), coincidences.interactions());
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

  /// The state is on `surface` and was off it just before.
  static Formula reaching(const Expr &surface, const semantics::ModeFlow &flow,
                          const Assumptions &inside) {
    Formula on = Formula::compare(surface, Relation::Equal);
    if (inside.reduce(on).isFalse())
      return on;
    const Formula wasOff = algebra::forget(flow.mayHoldBefore(!on), [](ir::Symbol symbol) {
      return symbol.kind() == ir::Symbol::Kind::Auxiliary;
    });
    return on && wasOff.mapComparisons([&](const Formula &part) {
      return part.difference() == surface ? Formula::constant(admits(part.relation(), 0)) : part;
    });
  }

  void addInteractions(ModeId id, const std::vector<Expr> &surfaces,
                       const std::vector<Formula> &interactions) {
    for (size_t index = 0; index < surfaces.size(); ++index) {
      if (interactions[index].isFalse())
        continue;
      const ir::Effect effect{
          .target = modes_.unresolved("events that affect each other fall on one instant")};
      const Formula on = Formula::compare(surfaces[index], Relation::Equal);
      result_.jumps.push_back({effect, id, surfaces[index], on && interactions[index]});
    }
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
  }

  const ir::Program &program_;
  semantics::Dynamics &dynamics_;
  ModeSpecialization &specialization_;
  algebra::Refuter &refuter_;
  ir::AutomatonComponent result_;
  ModeTable modes_;
  CandidateFacts facts_;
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

ir::AutomatonComponent exploreWith(ModeSpecialization &specialization, const ir::Program &program,
                                   const ir::Component &component, semantics::Dynamics &dynamics) {
  algebra::Refuter refuter = componentRefuter();
  for (bool jumpsCompose = false;; specialization.forgetModes()) {
    ir::AutomatonComponent result =
        Explorer(program, component, dynamics, specialization, refuter, jumpsCompose).run();
    if (!specialization.isOutdated() && result.jumpsCompose == jumpsCompose)
      return result;
    jumpsCompose = result.jumpsCompose;
  }
}

/// The worst that may happen to a run, from the least to the most serious.
enum class Flaw : uint8_t { None, Stuck, Gap };

Flaw worstFlawOf(const ir::AutomatonComponent &component) {
  Flaw worst = Flaw::None;
  const auto note = [&](const ir::Effect &effect) {
    const Mode &target = component.mode(effect.target);
    if (target.kind == Mode::Kind::Unresolved || !effect.presumed.empty())
      worst = Flaw::Gap;
    else if (!target.reason.empty())
      worst = std::max(worst, Flaw::Stuck);
  };
  llvm::for_each(component.initial, note);
  llvm::for_each(component.jumps, note);
  return worst;
}

} // namespace

ir::AutomatonComponent exploreComponent(const ir::Program &program, const ir::Component &component,
                                        semantics::Dynamics &dynamics, Unrolling unrolling) {
  ModeSpecialization specialization(program, component, unrolling);
  ir::AutomatonComponent result = exploreWith(specialization, program, component, dynamics);
  if (!specialization.hasSpared() || worstFlawOf(result) == Flaw::None)
    return result;
  // The flaw may come from values that no run has, and that no fact about the data excludes.
  ir::AutomatonComponent unrolled = exploreComponent(program, component, dynamics, Unrolling::Full);
  return std::move(worstFlawOf(unrolled) < worstFlawOf(result) ? unrolled : result);
}

} // namespace hydlac::passes
