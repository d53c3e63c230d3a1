#include "verify/enclosure/runner.h"

#include "algebra/stop.h"
#include "ir/budgets.h"
#include "ir/results/ending.h"
#include "semantics/run_limits.h"
#include "verify/enclosure/flow_integrator.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

using algebra::Undecided;
using ir::Ending;
using Stage = Path::Stage;

class EnclosureOracle final : public semantics::Oracle {
public:
  explicit EnclosureOracle(const Path &path) : state(path.evaluator()) {}
  bool holds(const Formula &question) override {
    const Truth truth = truthOf(question);
    return truth == Truth::Unknown ? state.holds(defined(question)) : truth == Truth::True;
  }
  bool refutes(const Formula &question) override { return truthOf(question) == Truth::False; }
  bool holdsIncidentally(const Formula &question) override {
    return truthOf(question) == Truth::True;
  }
  [[nodiscard]] bool splitsKinks() const override { return false; }
  StateEvaluator state;

private:
  Truth truthOf(const Formula &question) {
    return question.truth([&](const Formula &part) { return state.truthOf(defined(part)); });
  }

  /// A comparison that has no value here is false.
  Formula defined(const Formula &question) {
    return question.mapComparisons([&](const Formula &comparison) {
      try {
        (void)state.signsOf(comparison.difference());
        return comparison;
      } catch (const algebra::DomainError &) {
        return Formula::constant(false);
      }
    });
  }
};

/// Gives the integer parts of the component's new interval their values.
void enterIntegerParts(Path &path, ComponentId component) {
  Path::Component &part = path.parts[component];
  semantics::Valuation values = part.values;
  values.resize(std::max(values.size(), part.interval->values.size()));
  StateEvaluator state = path.evaluator();
  for (const semantics::IntegerPart &each : part.interval->integerParts)
    values[each.slot] = state.valueOf(state.withoutFloors(each.entry));
  part.values = std::move(values);
}

std::vector<semantics::SurfaceId>
touchedGates(const Path &path, const semantics::Dynamics &dynamics, StateEvaluator &state) {
  std::vector<semantics::SurfaceId> touched;
  for (const semantics::FamilyId id : dynamics.families().ids()) {
    const semantics::SurfaceFamily &family = dynamics.families()[id];
    if (!llvm::all_of(family.form.symbols(), [&](Symbol s) { return path.valueOf(s).has_value(); }))
      continue;
    const size_t level = firstLevelNotBelow(family, state);
    if (level < family.levels.size() &&
        state.signOf(family.form - family.levels[level]) == SignSet::Zero)
      touched.push_back({id, idAt<semantics::LevelId>(level)});
  }
  return touched;
}

class Runner {
public:
  Runner(semantics::System &system, const EnclosureTask &task, StepListener &listener)
      : system_(system), task_(task), listener_(listener), assertion_(task.assertion) {}

  RunReport run(Path start) {
    pending_.push_back(std::move(start));
    while (!pending_.empty()) {
      Path path = std::move(pending_.back());
      pending_.pop_back();
      report_.phases = std::max(report_.phases, path.number);
      report_.isSetValued = report_.isSetValued || path.isSetValued;
      if (listener_.wants(path))
        tryStage(path);
    }
    return report_;
  }

private:
  /// Each stage leaves `path` as it was if it throws a doubt about a value.
  void tryStage(Path &path) {
    try {
      algebra::checkInterrupt();
      if (path.stage == Stage::ResolveIntervals)
        resolveInterval(path);
      else if (path.stage == Stage::Flow)
        flow(path);
      else if (path.stage == Stage::Arrive)
        arrive(path);
      else
        resolveInstant(path);
    } catch (const NeedsRefinement &doubt) {
      meet(path, doubt);
    } catch (const Undecided &failure) {
      listener_.leave(path, Ending::Undecided, failure.what());
    } catch (const algebra::Stopped &stop) {
      listener_.leave(path, Ending::Interrupted, stop.what());
    } catch (const algebra::DomainError &failure) {
      listener_.leave(path, Ending::Undecided, std::string(failure.what()) + " at " + timeOf(path));
    }
  }

  static std::string timeOf(const Path &path) {
    return describeTime(path.known.enclose(path.time).range());
  }

  void meet(Path &path, const NeedsRefinement &doubt) {
    const std::string reason = doubt.what() + (doubt.value() ? " at " + timeOf(path) : "");
    report_.reached = std::max(report_.reached, path.reached.estimate());
    if (!report_.doubt)
      report_.doubt = doubt;
    if (!task_.forks || !doubt.value() || ++forks_ > budgets::forks) {
      listener_.leave(path, Ending::Undecided, reason);
      return;
    }
    path.doubt = reason;
    const SignSet possible = path.known.signsOf(*doubt.value());
    for (const SignSet sign : {SignSet::Zero, SignSet::Negative, SignSet::Positive})
      if (isWithin(sign, possible))
        pending_.emplace_back(path).known.learn(*doubt.value(), sign);
  }

  /// Goes on with each of `count` choices of the program, the first one first.
  void choose(const Path &path, size_t count, llvm::function_ref<void(Path &, size_t)> take) {
    std::vector<Path> choices;
    for (size_t choice = 0; choice < (task_.followAll ? count : 1); ++choice) {
      Path &next = choices.emplace_back(path);
      if (choice > 0)
        next.trajectory = TrajectoryId{++trajectories_};
      take(next, choice);
    }
    std::move(choices.rbegin(), choices.rend(), std::back_inserter(pending_));
  }

  bool isStuck(Path &path, const semantics::Resolution &resolution) {
    if (resolution.isSolved)
      return false;
    path.conflict = resolution.conflict;
    listener_.leave(path, Ending::Inconsistency,
                    ir::describeConflict(*system_.program, path.conflict, "at " + timeOf(path),
                                         ir::ConflictWording::EnclosedState));
    return true;
  }

  /// Ends the path if the reason why no interval follows is that the model slides.
  bool slides(Path &path, const semantics::Resolution &stuck, EnclosureOracle &oracle) {
    std::optional<std::string> sliding;
    algebra::succeeds([&] {
      sliding = system_.components[path.component]->explainSliding(
          *path.parts[path.component].instant, oracle);
    });
    if (!sliding)
      return false;
    path.conflict = stuck.conflict;
    listener_.leave(path, Ending::Inconsistency,
                    ir::describeSliding("just after " + timeOf(path), *sliding));
    return true;
  }

  /// Throws `NeedsRefinement`.
  [[nodiscard]] bool failsAssertion(const Path &path, StateEvaluator &state) const {
    return !state.holds(path.read(
        [&](const semantics::StateValues &values) { return assertion_.isUnrefuted(values); }));
  }

  /// Leaves the phase at hand, and returns whether the path goes on.
  bool leave(Path &path, const semantics::PhaseFacts &facts) {
    if (facts.failsAssertion && isWithin(SignSet::Positive, path.sideOf(task_.bound.time)))
      throw NeedsRefinement("an assertion fails at " + timeOf(path) +
                            ", which may be after the time limit");
    const Ending ending = semantics::endingOf(facts, task_.bound);
    if (ending == Ending::None && isZeno(path)) {
      listener_.leave(path, Ending::Zeno, semantics::describeZeno(timeOf(path)));
      return false;
    }
    listener_.leave(path, ending, "");
    return ending == Ending::None;
  }

  bool isZeno(Path &path) const {
    if (!path.isAtInstant() || !semantics::endsZenoWindow(path.number, task_.bound))
      return false;
    const std::optional<Expr> &limit = task_.bound.time;
    return path.zeno
        .endWindow(path.centralTime(),
                   limit ? std::optional(Ball::ofConstant(*limit)) : std::nullopt,
                   [](const Ball &time) { return time.estimate(); })
        .has_value();
  }

  void beginPhase(Path &path, Stage stage) {
    path.stage = stage;
    path.component = {};
    path.isShown = false;
    path.idleArrivals = 0;
    ++path.number;
    pending_.push_back(std::move(path));
  }

  void resolveInterval(Path &path) {
    while (path.parts.covers(path.component) && !path.parts[path.component].instant)
      path.passComponent();
    if (!path.parts.covers(path.component)) {
      path.stage = Stage::Flow;
      pending_.push_back(std::move(path));
      return;
    }
    EnclosureOracle oracle(path);
    const auto intervals = system_.components[path.component]->resolveInterval(
        *path.parts[path.component].instant, oracle);
    if (!intervals.front()->isSolved && slides(path, *intervals.front(), oracle))
      return;
    if (!isStuck(path, *intervals.front()))
      choose(path, intervals.size(), [&](Path &next, size_t choice) {
        next.parts[next.component].interval = intervals[choice];
        enterIntegerParts(next, next.passComponent());
      });
  }

  void flow(Path &path) {
    FlowPlan plan(path, task_);
    if (plan.failsAssertion() && path.isShown) {
      endInterval(path, false);
      return;
    }
    path.isSetValued = path.isSetValued || !plan.motion().inputs().empty();
    report_.isSetValued = report_.isSetValued || path.isSetValued;
    listener_.depart(path, plan);
    path.isShown = true;
    for (Path::Component &part : path.parts)
      part.hasEvent = false;
    if (plan.failsAssertion()) {
      leave(path, {.number = path.number, .failsAssertion = true});
      return;
    }
    std::vector<Path> next = integrateFlow(path, plan, task_, listener_);
    forks_ += next.size() > 1 ? 1 : 0;
    if (next.size() > 1 && forks_ > budgets::forks)
      throw NeedsRefinement(path.doubt);
    std::move(next.begin(), next.end(), std::back_inserter(pending_));
  }

  void arrive(Path &path) {
    const SignSet side = path.sideOf(task_.bound.time);
    if (side == SignSet::Any && ++path.lateArrivals > budgets::lateArrivals)
      throw NeedsRefinement("the enclosure of the time is too wide to go on at " + timeOf(path));
    EnclosureOracle oracle(path);
    bool isEvent = false;
    bool isSeam = false;
    for (const ComponentId id : path.parts.ids()) {
      if (side == SignSet::Positive)
        break;
      Path::Component &part = path.parts[id];
      part.touched = touchedGates(path, *system_.components[id], oracle.state);
      part.hasEvent = system_.components[id]->isEvent(*part.interval, part.touched, oracle);
      if (part.hasEvent && !isEvent)
        (system_.components[id]->isSeam(*part.interval, part.touched, oracle) ? isSeam : isEvent) =
            true;
    }
    if (!isEvent && !task_.bound.time && path.idleArrivals >= budgets::idleCrossings)
      throw Undecided(Undecided::Cause::Unsupported,
                      "surfaces are crossed again and again with no event; give a time limit");
    if (!isEvent && path.isShown && side != SignSet::Positive)
      listener_.point(path);
    const bool isOutOfTime = isEvent ? !semantics::admitsEvent(side, task_.includesLastInstant)
                                     : semantics::isOutOfTime(side);
    if (isOutOfTime || isEvent || (!path.isShown && !isSeam) || failsAssertion(path, oracle.state))
      endInterval(path, isOutOfTime);
    else
      goOn(path, oracle);
  }

  /// Within one interval, which a component that is at a seam continues with its next piece.
  void goOn(const Path &path, EnclosureOracle &oracle) {
    Path next = path;
    for (const ComponentId id : path.parts.ids()) {
      const Path::Component &part = path.parts[id];
      next.parts[id].instant = part.hasEvent
                                   ? std::make_shared<semantics::Instant>(
                                         system_.components[id]
                                             ->resolveInstant(*part.interval, part.touched, oracle)
                                             .front())
                                   : nullptr;
    }
    // The exact executor hands over at a seam with the number of the interval.
    next.number += path.isShown ? 0 : 1;
    ++next.idleArrivals;
    next.stage = Stage::ResolveIntervals;
    next.component = {};
    pending_.push_back(std::move(next));
  }

  /// An interval that is not shown was followed by the exact executor, up to an event.
  void endInterval(Path &path, bool isOutOfTime) {
    if (path.isShown) {
      listener_.close(path);
      if (!leave(path, {.number = path.number, .isOutOfTime = isOutOfTime}))
        return;
    }
    for (Path::Component &part : path.parts) {
      part.leftLimits = part.values;
      part.instant = nullptr;
    }
    beginPhase(path, Stage::ResolveInstants);
  }

  void resolveInstant(Path &path) {
    while (path.parts.covers(path.component) && !path.parts[path.component].hasEvent)
      path.passComponent();
    if (!path.parts.covers(path.component)) {
      endInstant(path);
      return;
    }
    EnclosureOracle oracle(path);
    const Path::Component &part = path.parts[path.component];
    // The exact executor has resolved the first instant, all but its implicit values.
    const std::vector<semantics::Instant> instants =
        path.number == 1 ? std::vector{*part.instant}
                         : system_.components[path.component]->resolveInstant(*part.interval,
                                                                              part.touched, oracle);
    if (!isStuck(path, instants.front()))
      choose(path, instants.size(), [&](Path &next, size_t choice) {
        assign(next, next.passComponent(), instants[choice], task_.choice);
      });
  }

  void endInstant(Path &path) {
    StateEvaluator state = path.evaluator();
    const semantics::PhaseFacts facts{.number = path.number,
                                      .failsAssertion = failsAssertion(path, state),
                                      .isOutOfTime =
                                          semantics::isOutOfTime(path.sideOf(task_.bound.time))};
    listener_.instant(path);
    path.isShown = true;
    if (leave(path, facts))
      beginPhase(path, Stage::ResolveIntervals);
  }

  semantics::System &system_;
  const EnclosureTask &task_;
  StepListener &listener_;
  semantics::Property assertion_;
  std::vector<Path> pending_;
  RunReport report_;
  size_t forks_ = 0;
  uint32_t trajectories_ = 0;
};

} // namespace

RunReport followPaths(semantics::System &system, Path start, const EnclosureTask &task,
                      StepListener &listener) {
  return Runner(system, task, listener).run(std::move(start));
}

} // namespace hydlac::verify::enclosure
