#include "passes/automaton/explorer.h"

#include "algebra/logic/simplify.h"
#include "ir/budgets.h"
#include "ir/program/walk.h"
#include "passes/automaton/coincidences.h"
#include "passes/automaton/effects.h"
#include "passes/automaton/input_jumps.h"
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

class Explorer {
public:
  Explorer(const ir::Program &program, const ir::Component &component,
           semantics::Dynamics &dynamics, ModeSpecialization &specialization,
           algebra::Refuter &refuter, bool jumpsCompose, bool &followsInputs)
      : program_(program), dynamics_(dynamics), specialization_(specialization), refuter_(refuter),
        modes_(dynamics, result_), followsInputs_(followsInputs) {
    if (!followsInputs)
      modes_.treatInputs(InputTreatment::Hardly);
    else if (!jumpsCompose)
      modes_.treatInputs(InputTreatment::Throughout);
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

  /// The result is of no use if it gave up on a pinned state or on following inputs, or newly lets
  /// jumps compose.
  ir::AutomatonComponent run() && {
    std::vector<ModeId> expanded;
    try {
      addStarts();
      const semantics::InvariantSearch search(result_, refuter_, [&](ModeId id) {
        expand(id);
        expanded.push_back(id);
        return candidatesFor(id);
      });
      keepWhatIsReached(search);
      result_.jumpsCompose |= isCrowded_;
      giveUpOnInputs();
    } catch (const algebra::Stopped &stop) {
      keepOnly(specialization_.isOutdated() || isCrowded_ ? std::vector<ModeId>() : expanded,
               stop.what());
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

  Mode &mode(ModeId id) { return result_.modes[static_cast<size_t>(id)]; }

  /// Each effect that the cases have, with its guard.
  std::vector<std::pair<Formula, ir::Effect>>
  resolveCases(EffectTable &effects, const Assumptions &given,
               llvm::function_ref<std::optional<OutcomeId>(SymbolicCase &)> work) {
    const size_t runs = std::min(runsLeft_, runsLeft_ / shareOfASurface + extraRuns_ + 1);
    CaseSplit split = splitIntoCases(given, runs, work);
    runsLeft_ -= split.runs;
    isOverBudget_ = isOverBudget_ || !split.unexplored.isFalse();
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
    if (!modes_.situationOf(id).interval || specialization_.isOutdated() || isCrowded_)
      return;
    if (giveUpOnInputs())
      return;
    if (++modeCount_ > budgets::modes || runsLeft_ == 0 || refuter_.isSpent()) {
      isOverBudget_ = true;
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
      dropUnreadInputs(mode(id), std::span(result_.jumps).subspan(jumpCount));
    });
    if (failure)
      giveUp(failure->what());
  }

  /// If following the inputs takes more than the budgets, the undetermined mode stands for them.
  bool giveUpOnInputs() {
    if (followsInputs_ &&
        (modes_.hasTooManyCasesUpToInputs() || (isOverBudget_ && modes_.hasCasesUpToInputs()))) {
      followsInputs_ = false;
      hasGivenUpOnInputs_ = true;
    }
    return hasGivenUpOnInputs_;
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
    if (result_.jumpsCompose)
      return addComposingJumps(id, surfaces, flow, inside);
    isCrowded_ = surfaces.areCrowded();
    if (isCrowded_)
      return;
    const Assumptions atEnd = Assumptions(refuter_).with(flow.mayHoldBefore(mode(id).invariant) &&
                                                         algebra::closureOf(mode(id).inputBounds));
    for (const Expr &surface : surfaces.all())
      addJumpsOn(id, surface, reaching(surface, flow, inside), atEnd,
                 [&](EffectTable &effects, SymbolicCase &current) {
                   return effects.resolve(current, surfaces.gatesIn(current), nullptr);
                 });
    if (modes_.awaitsInputs(id))
      addInputJumps(id, surfaces, atEnd.with(mode(id).invariant));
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
    const auto work = [&](SymbolicCase &current) { return resolve(effects, current); };
    for (auto &[guard, effect] : resolveCases(effects, given, work))
      result_.jumps.push_back({std::move(effect), id, surface, reached && guard});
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

  std::vector<Expr> surfacesOf(ModeId id) const {
    std::vector<Expr> surfaces;
    const auto add = [&](const Expr &surface) {
      if (surfaces.size() < budgets::surfacesWithSides && !llvm::is_contained(surfaces, surface))
        surfaces.push_back(surface);
    };
    for (const ir::Jump &jump : result_.jumps)
      if (jump.source == id && jump.isUrgent)
        add(jump.surface);
    if (!result_.jumpsCompose)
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
      if (llvm::all_of(fact.symbols(), [&](auto s) { return isState(s) && flow.isAtRest(s); }) &&
          (!result_.jumpsCompose || fact.symbols().size() == 1))
        facts.push_back(fact);
    for (const Expr &surface : sharedSurfaces_)
      if (!llvm::is_contained(own, surface) && llvm::all_of(surface.symbols(), isState))
        llvm::append_range(facts, semantics::sidesOf(surface));
    for (const Expr &surface : own)
      if (!result_.jumpsCompose && sharedSurfaces_.size() < budgets::sharedSurfaces &&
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

  const ir::Program &program_;
  semantics::Dynamics &dynamics_;
  ModeSpecialization &specialization_;
  algebra::Refuter &refuter_;
  ir::AutomatonComponent result_;
  ModeTable modes_;
  std::vector<Formula> initialFacts_;
  std::vector<Expr> sharedSurfaces_;
  bool isCrowded_ = false;
  bool &followsInputs_;
  bool hasGivenUpOnInputs_ = false;
  bool isOverBudget_ = false;
  size_t modeCount_ = 0;
  size_t extraRuns_ = 0;
  size_t runsLeft_ = 0;
};

} // namespace

ir::AutomatonComponent exploreComponent(const ir::Program &program, const ir::Component &component,
                                        semantics::Dynamics &dynamics, algebra::Refuter &refuter) {
  ModeSpecialization specialization(program, component);
  bool followsInputs = true;
  for (bool jumpsCompose = false;; specialization.forgetModes()) {
    const bool followedInputs = followsInputs;
    ir::AutomatonComponent result =
        Explorer(program, component, dynamics, specialization, refuter, jumpsCompose, followsInputs)
            .run();
    if (!specialization.isOutdated() && result.jumpsCompose == jumpsCompose &&
        followsInputs == followedInputs)
      return result;
    jumpsCompose = result.jumpsCompose;
  }
}

} // namespace hydlac::passes
