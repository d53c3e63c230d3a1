#include "verify/enclosure/runner.h"

#include "algebra/stop.h"
#include "verify/enclosure/flow_integrator.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

using algebra::Undecided;
using ir::Ending;
using Stage = Path::Stage;

constexpr size_t mostForks = 96;
constexpr size_t mostLateArrivals = 100;
/// So many intervals in a row, each this much shorter than the longest, count as Zeno behaviour.
constexpr size_t zenoIntervals = 16;
constexpr double zenoRatio = 0x1p-32;

class EnclosureOracle final : public semantics::Oracle {
public:
  explicit EnclosureOracle(const Path &path) : state(path.evaluator()) {}
  bool holds(const Formula &question) override { return state.holds(question); }
  bool refutes(const Formula &question) override { return state.truthOf(question) == Truth::False; }
  bool holdsIncidentally(const Formula &question) override {
    return state.truthOf(question) == Truth::True;
  }
  StateEvaluator state;
};

std::vector<semantics::SurfaceId>
touchedGates(const Path &path, const semantics::Dynamics &dynamics, StateEvaluator &state) {
  std::vector<semantics::SurfaceId> touched;
  for (uint32_t index = 0; index < dynamics.families().size(); ++index) {
    const semantics::SurfaceFamily &family = dynamics.families()[index];
    if (!llvm::all_of(family.form.symbols(), [&](Symbol s) { return path.valueOf(s).has_value(); }))
      continue;
    const size_t level = firstLevelNotBelow(family, state);
    if (level < family.levels.size() &&
        state.signOf(family.form - family.levels[level]) == SignSet::Zero)
      touched.push_back({index, static_cast<uint32_t>(level)});
  }
  return touched;
}

class Runner {
public:
  Runner(semantics::System &system, const Task &task, Watcher &watcher)
      : system_(system), task_(task), watcher_(watcher) {}

  RunReport run(Path start) {
    pending_.push_back(std::move(start));
    while (!pending_.empty()) {
      Path path = std::move(pending_.back());
      pending_.pop_back();
      report_.phases = std::max(report_.phases, path.number);
      report_.isSetValued = report_.isSetValued || path.isSetValued;
      if (watcher_.wants(path))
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
      watcher_.end(path, Ending::Undecided, failure.what());
    } catch (const algebra::Stopped &stop) {
      watcher_.end(path, Ending::Interrupted, stop.what());
    } catch (const algebra::DomainError &failure) {
      watcher_.end(path, Ending::Undecided, std::string(failure.what()) + " at " + timeOf(path));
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
    if (!task_.forks || !doubt.value() || ++forks_ > mostForks) {
      watcher_.end(path, Ending::Undecided, reason);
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
        next.trajectory = ++trajectories_;
      take(next, choice);
    }
    std::move(choices.rbegin(), choices.rend(), std::back_inserter(pending_));
  }

  bool isStuck(Path &path, const semantics::Resolution &resolution) {
    if (resolution.isSolved)
      return false;
    path.conflict = resolution.conflict;
    std::string names;
    for (const ir::ModuleId module : path.conflict)
      names += (names.empty() ? "" : ", ") + system_.program->module(module).name;
    watcher_.end(path, Ending::Inconsistency,
                 "no solution at " + timeOf(path) + ": the conflict is in " + names);
    return true;
  }

  [[nodiscard]] bool isLastPhase(const Path &path) const {
    return task_.bound.phases && path.number >= *task_.bound.phases;
  }

  [[nodiscard]] Formula assertionAt(const Path &path) const {
    return whereDefined(task_.assertion, Formula(),
                        [&](Symbol symbol) { return path.valueOf(symbol).has_value(); });
  }

  void failAssertion(Path &path) {
    if (isWithin(SignSet::Positive, path.sideOf(task_.bound.time)))
      throw NeedsRefinement("an assertion fails at " + timeOf(path) +
                            ", which may be after the time limit");
    watcher_.end(path, Ending::Assertion, "");
  }

  void beginPhase(Path &path, Stage stage) {
    path.stage = stage;
    path.component = 0;
    path.isShown = false;
    ++path.number;
    pending_.push_back(std::move(path));
  }

  void resolveInterval(Path &path) {
    while (path.component < path.parts.size() && !path.parts[path.component].instant)
      ++path.component;
    if (path.component == path.parts.size()) {
      path.stage = Stage::Flow;
      pending_.push_back(std::move(path));
      return;
    }
    EnclosureOracle oracle(path);
    const auto intervals = system_.components[path.component]->resolveInterval(
        *path.parts[path.component].instant, oracle);
    if (!isStuck(path, *intervals.front()))
      choose(path, intervals.size(), [&](Path &next, size_t choice) {
        next.parts[next.component++].interval = intervals[choice];
      });
  }

  void flow(Path &path) {
    FlowPlan plan(path, task_);
    if (plan.failsAssertion() && path.isShown) {
      endInterval(path);
      return;
    }
    path.isSetValued = path.isSetValued || !plan.motion().inputs().empty();
    report_.isSetValued = report_.isSetValued || path.isSetValued;
    watcher_.depart(path, plan);
    path.isShown = true;
    for (Path::Component &part : path.parts)
      part.hasEvent = false;
    if (plan.failsAssertion()) {
      failAssertion(path);
      return;
    }
    std::vector<Path> next = integrateFlow(path, plan, task_, watcher_);
    forks_ += next.size() > 1 ? 1 : 0;
    if (next.size() > 1 && forks_ > mostForks)
      throw NeedsRefinement(path.doubt);
    std::move(next.begin(), next.end(), std::back_inserter(pending_));
  }

  void arrive(Path &path) {
    const SignSet side = path.sideOf(task_.bound.time);
    if (side == SignSet::Any && ++path.lateArrivals > mostLateArrivals)
      throw NeedsRefinement("the enclosure of the time is too wide to go on at " + timeOf(path));
    EnclosureOracle oracle(path);
    bool isEvent = false;
    for (size_t k = 0; k < path.parts.size() && side != SignSet::Positive; ++k) {
      Path::Component &part = path.parts[k];
      part.touched = touchedGates(path, *system_.components[k], oracle.state);
      part.hasEvent = system_.components[k]->isEvent(*part.interval, part.touched, oracle);
      isEvent = isEvent || part.hasEvent;
    }
    if (!isEvent && path.isShown && side != SignSet::Positive)
      watcher_.point(path);
    const bool isOver = path.isShown && !isWithin(SignSet::Negative, side) &&
                        !(isEvent && task_.includesLastInstant && side != SignSet::Positive);
    if (isOver) {
      watcher_.close(path);
      watcher_.end(path, Ending::TimeLimit, "");
    } else if (isEvent || !path.isShown || !oracle.holds(assertionAt(path))) {
      endInterval(path);
    } else {
      path.stage = Stage::Flow;
      pending_.push_back(std::move(path));
    }
  }

  static bool pilesUp(Path &path) {
    const Ball now = path.known.enclose(path.time).constant().midpoint();
    const double duration = (now - std::exchange(path.lastInstant, now)).estimate();
    path.longestInterval = std::max(path.longestInterval, duration);
    path.tinyIntervals = duration < path.longestInterval * zenoRatio ? path.tinyIntervals + 1 : 0;
    return path.tinyIntervals >= zenoIntervals;
  }

  void endInterval(Path &path) {
    if (path.isShown)
      watcher_.close(path);
    if (isLastPhase(path)) {
      watcher_.end(path, Ending::StepLimit, "");
    } else if (!task_.bound.phases && pilesUp(path)) {
      watcher_.end(path, Ending::Zeno, "Zeno behaviour: events pile up near " + timeOf(path));
    } else {
      for (Path::Component &part : path.parts) {
        part.leftLimits = part.values;
        part.instant = nullptr;
      }
      beginPhase(path, Stage::ResolveInstants);
    }
  }

  void resolveInstant(Path &path) {
    while (path.component < path.parts.size() && !path.parts[path.component].hasEvent)
      ++path.component;
    if (path.component == path.parts.size()) {
      endInstant(path);
      return;
    }
    EnclosureOracle oracle(path);
    const Path::Component &part = path.parts[path.component];
    const std::vector<semantics::Instant> instants =
        system_.components[path.component]->resolveInstant(*part.interval, part.touched, oracle);
    if (!isStuck(path, instants.front()))
      choose(path, instants.size(), [&](Path &next, size_t choice) {
        assign(next, next.component++, instants[choice], task_.choice);
      });
  }

  void endInstant(Path &path) {
    const bool passes = path.evaluator().holds(assertionAt(path));
    watcher_.instant(path);
    path.isShown = true;
    if (!passes)
      failAssertion(path);
    else if (!isWithin(SignSet::Negative, path.sideOf(task_.bound.time)))
      watcher_.end(path, Ending::TimeLimit, "");
    else if (isLastPhase(path))
      watcher_.end(path, Ending::StepLimit, "");
    else
      beginPhase(path, Stage::ResolveIntervals);
  }

  semantics::System &system_;
  const Task &task_;
  Watcher &watcher_;
  std::vector<Path> pending_;
  RunReport report_;
  size_t forks_ = 0;
  size_t trajectories_ = 0;
};

} // namespace

RunReport followPaths(semantics::System &system, Path start, const Task &task, Watcher &watcher) {
  return Runner(system, task, watcher).run(std::move(start));
}

} // namespace hydlac::verify::enclosure
