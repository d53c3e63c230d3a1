// Interval phases: which flow follows an instant, and where it ends.

#include "algebra/logic/domain.h"
#include "algebra/logic/piecewise.h"
#include "algebra/ode/crossing.h"
#include "algebra/term/print.h"
#include "ir/budgets.h"
#include "ir/program/local_name.h"
#include "ir/results/ending.h"
#include "semantics/local_truth.h"
#include "semantics/run_limits.h"
#include "verify/exact/alternatives.h"
#include "verify/exact/motions.h"

namespace hydlac::verify::exact {
namespace {

using algebra::Undecided;
using IntervalPointer = std::shared_ptr<const semantics::Interval>;

/// Gives a parameter to a slot that the instant left without a value.
Expr openStart(Case &state, ComponentState &part, Slot slot, const Run &run) {
  Expr value = run.openValue(state, part.dynamics().slots()[slot], state.number - 1);
  part.setValue(slot, value);
  return value;
}

/// Empty unless the model slides. A case with parameters is judged at a sample point.
std::string describeSliding(const Case &state, const ComponentState &part, CaseDecider &decider) {
  std::optional<std::string> sliding;
  Expr time;
  algebra::succeeds([&] {
    const algebra::Point point =
        decider.branch().region().sample(state.parameters).value_or(algebra::Point());
    const auto start = [&](Slot slot) {
      const std::optional<Expr> value = part.value(slot, state.now, state.epoch);
      return value ? std::optional(algebra::valueAt(*value, point)) : std::nullopt;
    };
    time = algebra::valueAt(state.epoch + state.now.time, point);
    const Moment now;
    StateOracle oracle(part.dynamics(), start, now, time, {}, decider);
    sliding = part.dynamics().explainSliding(*part.instant(), oracle);
  });
  if (!sliding)
    return "";
  return ir::describeSliding(state.parameters.empty()
                                 ? "just after t = " + algebra::toDecimal(time, 10)
                                 : "in phase " + std::to_string(state.number),
                             *sliding);
}

void resolveAll(Case &state, CaseDecider &decider, std::vector<Case> &others,
                Run::KeepCopy keepCopy, const Run &run) {
  std::vector<std::vector<IntervalPointer>> lists;
  for (const Hit &hit : state.hits) {
    ComponentState &part = state.parts[hit.component];
    const auto start = [&](Slot slot) {
      if (std::optional<Expr> value = part.value(slot, state.now, state.epoch))
        return value;
      // This cannot be foreseen, since `\x.` may add the slot in this very phase.
      keepCopy();
      return std::optional(openStart(state, part, slot, run));
    };
    StateOracle oracle(part.dynamics(), start, state.now, state.epoch, {}, decider);
    const semantics::Interval &first =
        *lists.emplace_back(part.dynamics().resolveInterval(*part.instant(), oracle)).front();
    if (!first.isSolved) {
      state.ending = ir::Ending::Inconsistency;
      state.conflict = first.conflict;
      state.reason = describeSliding(state, part, decider);
      return;
    }
  }
  auto choices = combinations(std::move(lists), run.options.followAll,
                              [](const IntervalPointer &) { return true; });
  others.insert(others.end(), choices.size() - 1, state);
  for (size_t choice = 0; choice < choices.size(); ++choice) {
    Case &own = choice == 0 ? state : others[choice - 1];
    own.chosen = std::move(choices[choice]);
    for (size_t i = 0; i < own.hits.size(); ++i)
      for (const Slot slot : own.chosen[i]->states)
        if (ComponentState &part = own.parts[own.hits[i].component];
            !part.hasValue(slot) && !ir::LocalName::isIntegerPart(part.dynamics().slots()[slot]))
          openStart(own, part, slot, run);
  }
}

/// The slots whose course differs from the one that they had in `before`.
SlotFlags changedSlots(const semantics::Interval &before, const ComponentState &part,
                       const std::vector<Slot> &restarted) {
  const semantics::Valuation &values = part.interval()->values;
  SlotFlags changed(values.size());
  for (const Slot slot : restarted)
    changed[slot] = true;
  const auto hasChanged = [&](Symbol symbol) {
    const std::optional<Slot> slot = part.dynamics().slotOf(symbol);
    return slot && std::binary_search(restarted.begin(), restarted.end(), *slot);
  };
  for (const Slot slot : values.ids())
    if (!before.values.covers(slot) || values[slot] != before.values[slot] ||
        (values[slot] && !values[slot]->isConstant() &&
         values[slot]->asSymbol() != part.dynamics().slots()[slot] &&
         llvm::any_of(values[slot]->symbols(), hasChanged)))
      changed[slot] = true;
  return changed;
}

[[noreturn]] void refuseIdleCrossings() {
  throw Undecided(Undecided::Cause::Unsupported,
                  "surfaces are crossed again and again with no event; give a time limit");
}

/// Solves the flows of one case and follows them to the next event.
class IntervalStep {
public:
  IntervalStep(Case &state, CaseDecider &decider, const Run &run)
      : state_(state), run_(run),
        decider_(decider), context_{run.layout, state.parts, cursor_, state.epoch, decider} {}

  void run() {
    startFlows();
    semantics::PhaseFacts facts{state_.number};
    facts.failsAssertion = !run_.options.assertion.isTrue() && !watchAssertion();
    if (!facts.failsAssertion) {
      state_.schedule.advanceTaken(context_);
      facts.isOutOfTime = !findEvent();
    }
    if (!state_.isSeam)
      state_.ending = semantics::endingOf(facts, run_.options.bound);
    else if (!run_.options.bound.time && state_.seams >= budgets::idleCrossings)
      refuseIdleCrossings();
  }

private:
  struct Restart {
    ComponentId component;
    IntervalPointer next;
    std::vector<Slot> states;
    std::vector<Motion> motions;
  };

  void enterIntegerParts(ComponentState &part, const semantics::Interval &next) {
    const auto start = [&](Symbol symbol) {
      const std::optional<Slot> slot = part.dynamics().slotOf(symbol);
      return slot ? part.value(*slot, state_.now, state_.epoch) : state_.epoch + state_.now.time;
    };
    std::vector<std::pair<Slot, Expr>> entries;
    for (const semantics::IntegerPart &each : next.integerParts)
      if (each.entry.asSymbol() != each.variable)
        entries.emplace_back(each.slot, decider_.withoutSteps(each.entry.substitute(start)));
    for (const auto &[slot, value] : entries)
      part.setValue(slot, value);
  }

  /// With parameters, what was computed under one region cannot be kept across merged cases.
  std::vector<Restart> planRestarts(bool restartsAll) {
    std::vector<Restart> restarts;
    for (size_t i = 0; i < state_.hits.size(); ++i)
      restarts.push_back({state_.hits[i].component, std::move(state_.chosen[i])});
    if (restartsAll)
      for (const ComponentId component : state_.parts.ids())
        if (!state_.parts[component].instant())
          restarts.push_back({component, state_.parts[component].interval()});
    for (Restart &restart : restarts) {
      const ComponentState &part = state_.parts[restart.component];
      restart.states = restartsAll ? restart.next->states : part.statesToRestart(*restart.next);
      restart.motions = solveMotions(state_, part, *restart.next, restart.states,
                                     restartsAll ? Expr() : state_.now.time, decider_, run_);
    }
    return restarts;
  }

  void startFlows() {
    for (size_t i = 0; i < state_.hits.size(); ++i)
      enterIntegerParts(state_.parts[state_.hits[i].component], *state_.chosen[i]);
    const bool restartsAll = run_.isSymbolic(state_);
    std::vector<Restart> restarts = planRestarts(restartsAll);
    if (restartsAll) {
      state_.epoch = decider_.simplify(state_.epoch + state_.now.time);
      state_.now = {};
      state_.schedule = Schedule(state_.parts.size());
    }
    cursor_ = state_.now;
    for (Restart &restart : restarts)
      state_.parts[restart.component].flow(std::move(restart.next), restart.states,
                                           std::move(restart.motions), state_.depth);
    state_.hits.clear();
    for (const Restart &restart : restarts) {
      const ComponentState &part = state_.parts[restart.component];
      const bool isAllNew = restartsAll || !part.previousInterval();
      state_.schedule.rearm(restart.component,
                            isAllNew ? SlotFlags()
                                     : changedSlots(*part.previousInterval(), part, restart.states),
                            context_);
    }
  }

  /// False if the assertion fails from the start.
  bool watchAssertion() {
    const Formula written = run_.assertionIn(state_);
    assertion_ = algebra::byCases(written);
    if (!semantics::holdsJustAfter(assertion_, 0, decider_)) {
      if (assertion_ != written &&
          !semantics::holdsJustAfter(algebra::byCases(!written), 0, decider_))
        throw Undecided(Undecided::Cause::Unsupported, "an assertion has no real value");
      return false;
    }
    const auto staysZero = [&](const Expr &gap) {
      return semantics::holdsJustAfter(Formula::compare(gap, algebra::Relation::Equal), 0,
                                       decider_);
    };
    state_.schedule.rearmAssertion(semantics::triggersOf(assertion_, true, staysZero), context_);
    return true;
  }

  /// Sets the end of the interval. False if no event comes within the time limit.
  bool findEvent() {
    const RunOptions &options = run_.options;
    std::optional<Expr> limit = options.bound.time;
    if (limit && !state_.epoch.isZero())
      *limit -= state_.epoch;
    for (size_t idle = 0;; ++idle) {
      const std::vector<CrossingId> due =
          state_.schedule.takeEarliest(limit, options.includesLastInstant, context_);
      if (due.empty()) {
        if (limit)
          state_.end = Moment{*limit, {}, *limit};
        return false;
      }
      const Moment when = state_.schedule[due[0]].when;
      if (ringAll(due, when)) {
        state_.endsOnLimit =
            limit && options.includesLastInstant && decider_.isZero(when.time - *limit);
        const Expr offset = decider_.simplify(when.offset);
        state_.end =
            offset == when.offset ? when : Moment{when.origin + offset, when.origin, offset};
        return true;
      }
      if (!limit && idle >= budgets::idleCrossings)
        refuseIdleCrossings();
      cursor_ = when;
      state_.schedule.advanceTaken(context_);
      if (idle > 2 && repeatsWithoutEvent(due[0].owner, when))
        state_.schedule.switchOff(due[0].owner);
    }
  }

  /// Fills the hits of the case. True if there is an event.
  bool ringAll(const std::vector<CrossingId> &due, const Moment &when) {
    bool failsAssertion = false;
    hasPhase_ = false;
    for (size_t first = 0, last = 0; first < due.size(); first = last) {
      const ComponentId owner = due[first].owner;
      while (last < due.size() && due[last].owner == owner)
        ++last;
      if (owner != state_.schedule.assertionOwner()) {
        ring(owner, std::span(due).subspan(first, last - first), when);
        continue;
      }
      const Expr offset = when.since(state_.now.time);
      failsAssertion = !holdsAt(assertion_, offset, decider_) ||
                       !semantics::holdsJustAfter(assertion_, offset, decider_);
    }
    state_.isSeam = !failsAssertion && !hasPhase_ && !state_.hits.empty();
    return failsAssertion || !state_.hits.empty();
  }

  void ring(ComponentId component, std::span<const CrossingId> due, const Moment &when) {
    ComponentState &part = state_.parts[component];
    Hit hit{component};
    for (const CrossingId id : due) {
      const ScheduledCrossing &scheduled = state_.schedule[id];
      if (!scheduled.surface.isZero()) {
        hit.surfaces.push_back(scheduled.surface);
        continue;
      }
      hit.gates.push_back({id.family(), scheduled.level});
      hit.surfaces.push_back(part.dynamics().families()[id.family()].surface(scheduled.level));
    }
    std::vector<Expr> zeros;
    for (const Expr &surface : hit.surfaces)
      if (!part.placeOn(surface, when, state_.epoch))
        zeros.push_back(surface);
    const auto leftLimit = [&](Slot slot) { return part.leftLimit(slot, when, state_.epoch); };
    StateOracle oracle(part.dynamics(), leftLimit, when, state_.epoch, zeros, decider_);
    if (!part.dynamics().isEvent(*part.interval(), hit.gates, oracle))
      return;
    hasPhase_ = hasPhase_ || !part.dynamics().isSeam(*part.interval(), hit.gates, oracle);
    state_.hits.push_back(std::move(hit));
  }

  /// True if all that the owner watches is periodic, and a whole period has passed with no event.
  bool repeatsWithoutEvent(ComponentId owner, const Moment &when) {
    std::vector<Expr> gaps;
    const auto collect = [&](const Formula &part) { gaps.push_back(part.difference()); };
    if (owner == state_.schedule.assertionOwner()) {
      assertion_.forEachComparison(collect);
    } else {
      const ComponentState &part = state_.parts[owner];
      if (!part.dynamics().families().empty())
        return false;
      for (const semantics::Watch &watch : part.interval()->watches)
        watch.condition.forEachComparison(collect);
      for (Expr &gap : gaps)
        gap = part.along(gap, state_.now, state_.epoch).value_or(Symbol::elapsed());
    }
    std::optional<Expr> common;
    for (const Expr &gap : gaps) {
      if (!gap.dependsOn(Symbol::elapsed()))
        continue;
      const std::optional<Expr> period = algebra::periodOf(gap);
      const Expr ratio = period ? *period / common.value_or(*period) : Expr(Symbol::elapsed());
      if (ratio.asRational() == nullptr)
        return false;
      common = common.value_or(*period) * ratio.asRational()->numerator();
    }
    return common && decider_.signOf(when.since(state_.now.time) - *common) > 0;
  }

  Case &state_;
  const Run &run_;
  CaseDecider &decider_;
  /// How far the search for the end has got.
  Moment cursor_;
  Schedule::Context context_;
  Formula assertion_;
  /// Some hit is more than a seam.
  bool hasPhase_ = false;
};

bool isSameFlow(const ComponentState &a, const ComponentState &b) {
  if (a.interval() != b.interval() &&
      (!a.interval() || !b.interval() || !isSameResolution(*a.interval(), *b.interval()) ||
       a.interval()->watches != b.interval()->watches))
    return false;
  return !a.interval() || llvm::all_of(a.interval()->states, [&](Slot state) {
    return a.motion(state).course == b.motion(state).course;
  });
}

bool isSameInterval(const Case &a, const Case &b) {
  if (a.end.has_value() != b.end.has_value() || (a.end && a.end->time != b.end->time) ||
      a.endsOnLimit != b.endsOnLimit || a.isSeam != b.isSeam || a.epoch != b.epoch)
    return false;
  for (const ComponentId id : a.parts.ids())
    if (a.parts[id].instant() != b.parts[id].instant() || !isSameFlow(a.parts[id], b.parts[id]))
      return false;
  return true;
}

/// The next instant asks about every gate that may be zero, and relies only on surfaces that are.
void absorbHits(Case &kept, const Case &other) {
  for (Hit &hit : kept.hits) {
    kept.parts[hit.component].forgetPlacements();
    const auto twin =
        llvm::find_if(other.hits, [&](const Hit &h) { return h.component == hit.component; });
    std::erase_if(hit.surfaces, [&](const Expr &surface) {
      return twin == other.hits.end() || !llvm::is_contained(twin->surfaces, surface);
    });
  }
  for (const Hit &hit : other.hits) {
    auto own =
        llvm::partition_point(kept.hits, [&](const Hit &h) { return h.component < hit.component; });
    if (own == kept.hits.end() || own->component != hit.component)
      own = kept.hits.insert(own, Hit{hit.component});
    llvm::append_range(own->gates, hit.gates);
  }
}

} // namespace

std::vector<Case> nextIntervals(Case &&state, const Run &run) {
  state.isInstant = false;
  ++state.depth;
  state.number += std::exchange(state.isSeam, false) ? 0 : 1;
  std::vector<Case> resolved;
  run.branchOut(
      std::move(state),
      [&](Case &own, CaseDecider &decider, std::vector<Case> &others, Run::KeepCopy keepCopy) {
        resolveAll(own, decider, others, keepCopy, run);
      },
      resolved);
  std::vector<Case> followed;
  for (Case &own : resolved) {
    if (own.ending != ir::Ending::None)
      followed.push_back(std::move(own));
    else
      run.branchOut(
          std::move(own),
          [&](Case &one, CaseDecider &decider, std::vector<Case> &, Run::KeepCopy) {
            IntervalStep(one, decider, run).run();
          },
          followed);
  }
  mergeEqual(followed, isSameInterval, absorbHits);
  return followed;
}

} // namespace hydlac::verify::exact
