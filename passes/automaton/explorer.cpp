#include "passes/automaton/explorer.h"

#include "ir/budgets.h"
#include "ir/program/walk.h"
#include "passes/automaton/arrival.h"
#include "passes/automaton/component_refuter.h"
#include "passes/automaton/effects.h"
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
constexpr size_t shareOfASurface = 32;

/// Ends a listing that need not be finished.
struct TooLarge {};

class Explorer {
public:
  Explorer(const ir::Program &program, const ir::Component &component,
           semantics::Dynamics &dynamics, ModeSpecialization &specialization,
           algebra::Refuter &refuter, Listing listing)
      : dynamics_(dynamics), specialization_(specialization), refuter_(refuter),
        result_(emptyComponent(program, component)), modes_(dynamics, result_), listing_(listing) {
    for (const ir::ModuleId id : component.modules)
      ir::forEachConstraint(program.module(id).body,
                            [&](const ir::Constraint &constraint, ir::Placement) {
                              if (constraint.kind == ir::Constraint::Kind::Guarded)
                                extraRuns_ += budgets::resolverRunsPerGuard;
                            });
    runsLeft_ = budgets::resolverRuns + 2 * extraRuns_;
  }

  /// The result is of no use if it gave up on a pinned state.
  ir::AutomatonComponent run() && {
    std::vector<ModeId> expanded;
    try {
      addStarts();
      const semantics::InvariantSearch search(result_, refuter_, [&](ModeId id) {
        expand(id);
        expanded.push_back(id);
        return isCrowded_ ? std::vector<Formula>() : candidatesFor(id);
      });
      keepWhatIsReached(search);
    } catch (const algebra::Stopped &stop) {
      keepOnly(specialization_.isOutdated() ? std::vector<ModeId>() : expanded, stop.what());
    }
    return std::move(result_);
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

  void stopIfOptional() const {
    if (listing_ != Listing::InAnyCase)
      throw TooLarge();
  }

  Mode &mode(ModeId id) { return result_.modes[static_cast<size_t>(id)]; }

  /// Each effect that the cases have, with its guard.
  std::vector<std::pair<Formula, ir::Effect>>
  resolveCases(EffectTable &effects, const Assumptions &given,
               llvm::function_ref<std::optional<OutcomeId>(SymbolicCase &)> work) {
    const size_t runs = std::min(runsLeft_, runsLeft_ / shareOfASurface + extraRuns_ + 1);
    CaseSplit split = splitIntoCases(given, runs, work);
    runsMade_ += split.runs;
    if (!split.unexplored.isFalse() ||
        (listing_ == Listing::IfSmall && runsMade_ > budgets::resolverRunsOfASmallAutomaton))
      stopIfOptional();
    runsLeft_ -= split.runs;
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
      noteInitialFacts(entry.second);
      result_.initial.push_back(std::move(entry.second));
    }
  }

  /// What the start says of each state may stay true of those that rest.
  void noteInitialFacts(const ir::Start &start) {
    std::vector<ir::Assignment> stateOf;
    for (const ir::Assignment &state : start.reset)
      if (state.value.isConstant())
        initialFacts_.push_back(Formula::compare(state.target, Relation::Equal, state.value));
      else if (state.value.asSymbol())
        stateOf.push_back({state.value.asSymbol(), state.target});
    for (const Formula &bound : start.choiceBounds.conjuncts())
      if (Formula fact = ir::assign(bound, stateOf); !llvm::is_contained(initialFacts_, fact))
        initialFacts_.push_back(std::move(fact));
  }

  void expand(ModeId id) {
    if (!modes_.situationOf(id).interval || specialization_.isOutdated())
      return;
    if (++modeCount_ > budgets::modes || runsLeft_ == 0) {
      stopIfOptional();
      mode(id).reason = "the automaton has too many modes or jumps";
      return;
    }
    const size_t jumpCount = result_.jumps.size();
    const auto giveUp = [&](const char *reason) {
      result_.jumps.resize(jumpCount);
      mode(id) = {.kind = Mode::Kind::Unresolved, .reason = reason};
    };
    const auto failure = algebra::failureOf([&] {
      mode(id) = modes_.describe(id);
      if (createdVariablesIn(mode(id)) > budgets::createdVariables)
        return giveUp("the program creates variables without a known bound");
      specialization_.record(mode(id));
      if (!specialization_.isOutdated())
        addJumps(id);
    });
    if (failure)
      giveUp(failure->what());
  }

  [[nodiscard]] long createdVariablesIn(const Mode &current) const {
    return llvm::count_if(current.flow, [&](const ir::Assignment &state) {
      return state.target.order() == 0 &&
             !std::binary_search(result_.declared.begin(), result_.declared.end(), state.target);
    });
  }

  void addJumps(ModeId id) {
    const semantics::ModeFlow flow(mode(id));
    const Assumptions inside = Assumptions(refuter_).with(mode(id).invariant);
    const ModeSurfaces surfaces(dynamics_, modes_, id, flow, inside);
    if (surfaces.areCrowded())
      return addLoneJumps(id, surfaces, flow, inside);
    const Assumptions atEnd = Assumptions(refuter_).with(flow.mayHoldBefore(mode(id).invariant));
    for (const Expr &surface : surfaces.all())
      addJumpsOn(id, surface, reaching(surface, flow, inside), atEnd,
                 [&](EffectTable &effects, SymbolicCase &current) {
                   return effects.resolve(current, surfaces.gatesIn(current), nullptr);
                 });
  }

  /// Resolves each surface alone; where it meets another, the rest is unresolved.
  void addLoneJumps(ModeId id, const ModeSurfaces &surfaces, const semantics::ModeFlow &flow,
                    const Assumptions &inside) {
    stopIfOptional();
    if (surfaces.all().size() > budgets::loneSurfaces)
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
      if (!meets.isFalse())
        result_.jumps.push_back(
            {{.target = modes_.unresolved("events that affect each other fall on one instant")},
             id,
             surface,
             meets});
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
    const auto work = [&](SymbolicCase &current) { return resolve(effects, current); };
    for (auto &[guard, effect] : resolveCases(effects, given, work))
      result_.jumps.push_back({std::move(effect), id, surface, reached && guard});
  }

  std::vector<Expr> surfacesOf(ModeId id) const {
    std::vector<Expr> surfaces;
    const auto add = [&](const Expr &surface) {
      if (surfaces.size() < budgets::surfacesWithSides && !llvm::is_contained(surfaces, surface))
        surfaces.push_back(surface);
    };
    for (const ir::Jump &jump : result_.jumps)
      if (jump.source == id)
        add(jump.surface);
    result_.mode(id).invariant.forEachComparison(
        [&](const Formula &part) { add(part.difference()); });
    return surfaces;
  }

  std::vector<Formula> candidatesFor(ModeId id) {
    const Mode &current = mode(id);
    const semantics::ModeFlow flow(current);
    const auto isState = [&](ir::Symbol symbol) {
      return symbol == ir::Symbol::time() ||
             (ir::lookUp(current.flow, symbol) && !ir::lookUp(current.fixed, symbol));
    };
    const std::vector<Expr> own = surfacesOf(id);
    std::vector<Formula> facts;
    for (const Expr &surface : own)
      if (llvm::all_of(surface.symbols(), isState))
        llvm::append_range(facts, semantics::sidesOf(surface));
    for (const Formula &fact : initialFacts_)
      if (llvm::all_of(fact.symbols(), [&](auto s) { return isState(s) && flow.isAtRest(s); }))
        facts.push_back(fact);
    for (const Expr &surface : sharedSurfaces_)
      if (!llvm::is_contained(own, surface) && llvm::all_of(surface.symbols(), isState))
        llvm::append_range(facts, semantics::sidesOf(surface));
    for (const Expr &surface : own)
      if (sharedSurfaces_.size() < budgets::sharedSurfaces &&
          !llvm::is_contained(sharedSurfaces_, surface))
        sharedSurfaces_.push_back(surface);
    return facts;
  }

  /// Facts about the surfaces of other modes have served their purpose and would only be clutter.
  void keepWhatIsReached(const semantics::InvariantSearch &search) {
    for (size_t index = 0; index < result_.modes.size(); ++index) {
      const auto id = static_cast<ModeId>(index);
      if (!search.reaches(id))
        continue;
      const std::vector<Expr> own = surfacesOf(id);
      std::vector<Formula> facts = search.factsOf(id);
      llvm::erase_if(facts, [&](const Formula &fact) {
        return !llvm::is_contained(own, fact.difference()) &&
               !llvm::is_contained(initialFacts_, fact);
      });
      mode(id).invariant = Formula::all(std::move(facts)) && mode(id).invariant;
    }
    uint32_t index = 0;
    std::vector<ir::Jump> taken;
    for (ir::Jump &jump : result_.jumps)
      if (search.takes(ir::JumpId{index++}))
        taken.push_back(std::move(jump));
    result_.jumps = std::move(taken);
  }

  semantics::Dynamics &dynamics_;
  ModeSpecialization &specialization_;
  algebra::Refuter &refuter_;
  ir::AutomatonComponent result_;
  ModeTable modes_;
  Listing listing_;
  size_t runsMade_ = 0;
  std::vector<Formula> initialFacts_;
  std::vector<Expr> sharedSurfaces_;
  bool isCrowded_ = false;
  size_t modeCount_ = 0;
  size_t extraRuns_ = 0;
  size_t runsLeft_ = 0;
};

} // namespace

std::optional<ir::AutomatonComponent> exploreComponent(const ir::Program &program,
                                                       const ir::Component &component,
                                                       semantics::Dynamics &dynamics,
                                                       Listing listing) try {
  algebra::Refuter refuter = componentRefuter();
  ModeSpecialization specialization(program, component);
  for (;; specialization.forgetModes()) {
    ir::AutomatonComponent result =
        Explorer(program, component, dynamics, specialization, refuter, listing).run();
    if (!specialization.isOutdated())
      return result;
  }
} catch (const TooLarge &) {
  return std::nullopt;
}

} // namespace hydlac::passes
