#include "verify/enclosure/flow_integrator.h"

#include "ir/budgets.h"
#include "verify/enclosure/event_search.h"
#include "verify/enclosure/event_state.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

using algebra::Undecided;

constexpr int mostStretch = 3;
constexpr size_t mostForkedSuspects = 4;

class FlowIntegrator {
public:
  FlowIntegrator(Path &path, FlowPlan &plan, const EnclosureTask &task, StepListener &listener)
      : path_(path), plan_(plan), task_(task), listener_(listener),
        integrator_(makeProblem(), task.bits) {
    for (const FlowSystem::State &state : plan.motion().states())
      states_.push_back(plan.known.enclose(state.start));
    settleErrors();
  }

  std::vector<Path> run() {
    for (int stretch = 0; listener_.wants(path_);) {
      FlowpipeSegment segment = nextSegment(stretch);
      if (isEndless(segment)) {
        listener_.segment(path_, segment);
        listener_.leave(path_, ir::Ending::TimeLimit, "");
        break;
      }
      auto event = findFirstEvent(segment, elapsed_, freshNoise_, task_.bits, ignoresTimeLimit_);
      if (const EventHit *hit = std::get_if<EventHit>(&event))
        return {land(segment, *hit)};
      const Stall *stall = std::get_if<Stall>(&event);
      if (const double sure = stall == nullptr ? 1 : stall->from;
          isPastTimeLimit(segment, sure) || (stall == nullptr && turnsToBorder(segment))) {
        listener_.segment(path_, segment.upTo(Ball(sure)));
        return {EventState(segment, elapsed_, Ball(sure), std::nullopt).arrive(path_)};
      }
      // A crossing that does not fit into this step may fit into the next, or into a longer one.
      const bool isCutOff = stall != nullptr && stall->to > 0.99;
      if (stall == nullptr || (isCutOff && stall->from >= 0.5)) {
        advance(segment, stall == nullptr ? 1 : std::floor(stall->from * 12) / 16);
        stretch = 0;
      } else if (!isCutOff || ++stretch > mostStretch) {
        if (ignoresTimeLimit_ || !plan_.isTimeLimitAmong(stall->suspects))
          return fork(segment, *stall);
        // The runs meet the limit too far apart, so all go on until the last one has.
        ignoresTimeLimit_ = true;
        stretch = 0;
      }
    }
    return {};
  }

private:
  algebra::FlowProblem makeProblem() {
    const FlowSystem &motion = plan_.motion();
    algebra::FlowProblem problem;
    for (const FlowSystem::State &state : motion.states()) {
      problem.states.push_back(state.symbol);
      problem.rates.push_back(state.rate);
    }
    for (const auto &input : motion.inputs())
      if (llvm::any_of(problem.rates,
                       [&](const Expr &rate) { return rate.dependsOn(input.first); }))
        problem.inputs.push_back(input);
    for (const Surface &surface : plan_.surfaces()) {
      FlowpipeSegment::Track &track = tracks_.emplace_back();
      if (surface.keepsSign) {
        track.throughout = surface.initial;
      } else if (surface.isDefined && !motion.hasInput(surface.gap)) {
        track = {problem.outputs.size(), surface.initial, surface.order};
        problem.outputs.push_back(surface.gap);
      }
    }
    return problem;
  }

  void settleErrors() {
    std::vector<TaylorModel *> models = plan_.known.models();
    for (TaylorModel &state : states_)
      models.push_back(&state);
    recondition(models);
    path_.reached = states_[0].range();
    freshNoise_ = 0;
    for (const TaylorModel *model : models)
      freshNoise_ = std::max(freshNoise_, model->noiseCount());
  }

  [[nodiscard]] std::string now() const { return describeTime(path_.reached); }

  void requireUsableStates() const {
    for (size_t k = 0; k < states_.size(); ++k) {
      const Ball size = states_[k].constant().midpoint().magnitude() + 1;
      const double allowed = path_.isSetValued ? 1e6 : 0.5;
      if (!isBelow(states_[k].error(), size * allowed))
        throw NeedsRefinement("the enclosure of " + plan_.motion().states()[k].symbol.toString() +
                              " is too wide to go on at " + now());
    }
  }

  void countStep() {
    const bool isIdle =
        llvm::all_of(plan_.surfaces(), [](const Surface &s) { return s.keepsSign; });
    if (++steps_ > budgets::flowSteps)
      throw Undecided(Undecided::Cause::TooLarge,
                      "the flow takes too many steps to enclose; it was followed to " + now());
    if (!plan_.hasTimeLimit() &&
        (steps_ > (isIdle ? budgets::idleFlowSteps : budgets::openEndedFlowSteps) ||
         longest_ > 0x1p80))
      throw Undecided(Undecided::Cause::TooLarge,
                      "there is no event up to " + now() +
                          ", and enclosures cannot follow a flow for ever; give a time limit");
  }

  FlowpipeSegment nextSegment(int stretch) {
    countStep();
    requireUsableStates();
    const auto valueOf = [&](Symbol symbol) {
      const std::optional<size_t> state = plan_.motion().indexOf(symbol);
      return state ? states_[*state] : plan_.known.modelOf(symbol);
    };
    std::optional<algebra::FlowStep> step = integrator_.step(valueOf, stretch);
    if (!step || step->length < longest_ * 0x1p-24)
      throw singularity();
    if (stretch == 0)
      longest_ = std::max(longest_, step->length);
    FlowpipeSegment::Tracks tracks = tracks_;
    for (const FlowSurfaceId id : tracks.ids()) {
      const Surface &surface = plan_.surfaces()[id];
      if (surface.root &&
          isBelow(elapsed_ + step->length, plan_.known.enclose(*surface.root).range()))
        tracks[id].throughout = surface.initial;
    }
    return {plan_, std::move(*step), std::move(tracks)};
  }

  [[nodiscard]] NeedsRefinement singularity() const {
    return NeedsRefinement("no step can be validated after " + now() +
                           ": the flow or a guard may be unbounded, undefined or not smooth there");
  }

  [[nodiscard]] bool isEndless(const FlowpipeSegment &segment) const {
    if (plan_.hasTimeLimit() || !segment.step().holdsForEver)
      return false;
    const auto signsOf = [&](FlowSurfaceId surface) { return segment.signsForEver(surface); };
    return plan_.goal().truth(signsOf) == Truth::False &&
           llvm::all_of(plan_.watches(), [&](const FlowPlan::CompiledWatch &watch) {
             return watch.condition.truth(signsOf) == (watch.holds ? Truth::True : Truth::False);
           });
  }

  [[nodiscard]] bool isPastTimeLimit(const FlowpipeSegment &segment, double fraction) const {
    if (!plan_.hasTimeLimit() || fraction == 0)
      return false;
    const Ball limit = Ball::ofConstant(*task_.bound.time);
    return (!plan_.motion().isRescaled() &&
            isBelow(limit, path_.earliest + elapsed_ + Ball(fraction) * segment.step().length)) ||
           isBelow(limit, segment.time().at(Ball(fraction)).range());
  }

  /// If so, a new plan must make the flow smooth there.
  [[nodiscard]] bool turnsToBorder(const FlowpipeSegment &segment) const {
    return llvm::any_of(plan_.distantBorders(), [&](const DistantBorder &border) {
      return border.isApproached([&](const Expr &value) { return segment.rangeAt(value, 1); });
    });
  }

  void advance(const FlowpipeSegment &segment, double fraction) {
    if (fraction == 1)
      listener_.segment(path_, segment);
    else
      listener_.segment(path_, segment.upTo(Ball(fraction)));
    for (const FlowSurfaceId id : tracks_.ids()) {
      if (tracks_[id].output) {
        tracks_[id].entering = signBefore(segment, id, fraction);
        tracks_[id].order = isStrict(tracks_[id].entering) ? 1 : 0;
      }
    }
    for (size_t k = 0; k < states_.size(); ++k)
      states_[k] = segment.step().states[k].at(Ball(fraction));
    elapsed_.addProduct(fraction, segment.step().length);
    settleErrors();
  }

  Path land(const FlowpipeSegment &segment, const EventHit &hit) {
    listener_.segment(path_, hit.segment);
    EventState event(segment, elapsed_, hit.fraction, hit.root);
    for (const FlowSurfaceId surface : hit.surfaces)
      event.putOn(plan_.surfaces()[surface].gap);
    return event.arrive(path_);
  }

  [[nodiscard]] NeedsRefinement doubtAt(const FlowpipeSegment &segment, const Stall &stall) const {
    const std::string when = describeTime(segment.time().rangeOver(stall.from, stall.to));
    if (stall.suspects.empty())
      return NeedsRefinement("enclosures do not show whether a guard holds at " + when);
    const auto zeroOf = [&](size_t k) {
      return describe(plan_.surfaces()[stall.suspects[k]].gap) + " = 0";
    };
    if (stall.suspects.size() == 1)
      return NeedsRefinement("enclosures do not show whether the flow crosses, touches or misses " +
                             zeroOf(0) + " at " + when);
    return NeedsRefinement("enclosures do not show whether " + zeroOf(0) + " or " + zeroOf(1) +
                           " comes first at " + when);
  }

  /// One fork for each suspect that may be the first to vanish, and one in which none does.
  std::vector<Path> fork(FlowpipeSegment &segment, const Stall &stall) {
    segment.to = stall.from;
    if (stall.from > 0)
      listener_.segment(path_, segment);
    const auto isSmooth = [&](FlowSurfaceId surface) {
      return tracks_[surface].output.has_value();
    };
    if (!task_.forks || stall.suspects.empty() || stall.suspects.size() > mostForkedSuspects ||
        !llvm::all_of(stall.suspects, isSmooth))
      throw doubtAt(segment, stall);
    std::vector<SignSet> before;
    for (const FlowSurfaceId suspect : stall.suspects)
      before.push_back(signBefore(segment, suspect, stall.from));
    for (size_t k = 0; k < before.size(); ++k)
      segment.tracks[stall.suspects[k]].throughout = before[k];
    segment.from = stall.from;
    segment.to = stall.to;
    segment.isTentative = true;
    path_.doubt = doubtAt(segment, stall).what();
    listener_.segment(path_, segment);

    std::vector<Path> forks;
    for (size_t first = 0; first < before.size() + (stall.isCrossed ? 0 : 1); ++first) {
      const bool isMiss = first == before.size();
      TaylorModel fraction = isMiss ? Ball(stall.to) : algebra::hull(stall.from, stall.to);
      fraction.nameRemainder(freshNoise_);
      EventState event(segment, elapsed_, fraction, std::nullopt);
      const auto gapOf = [&](size_t k) { return plan_.surfaces()[stall.suspects[k]].gap; };
      if (!isMiss)
        event.putOn(gapOf(first));
      if (!isMiss && plan_.motion().inputs().empty())
        event.learn(plan_.motion().rateOf(gapOf(first)), -before[first] | SignSet::Zero);
      for (size_t k = 0; k < before.size(); ++k)
        if (k != first)
          event.learn(gapOf(k), isMiss ? before[k] : before[k] | SignSet::Zero);
      // A surface that was left a moment ago may still be too close for its enclosure.
      for (const FlowSurfaceId other : tracks_.ids())
        if (tracks_[other].order > 0 && !llvm::is_contained(stall.suspects, other))
          event.learn(plan_.surfaces()[other].gap, segment.signsOver(other, stall.from, stall.to));
      forks.push_back(event.arrive(path_));
    }
    return forks;
  }

  Path &path_;
  FlowPlan &plan_;
  const EnclosureTask &task_;
  StepListener &listener_;
  FlowpipeSegment::Tracks tracks_;
  algebra::Integrator integrator_;
  std::vector<TaylorModel> states_;
  Ball elapsed_;
  size_t freshNoise_ = 0;
  size_t steps_ = 0;
  double longest_ = 0;
  bool ignoresTimeLimit_ = false;
};

/// All surfaces keep their first signs throughout a layer.
Path crossLayer(Path &path, const FlowPlan &plan, StepListener &listener) {
  FlowpipeSegment::Tracks tracks;
  for (const Surface &surface : plan.surfaces())
    tracks.push_back({.throughout = surface.initial});
  const FlowpipeSegment layer(plan, plan.layer()->throughout(), tracks);
  for (const FlowPlan::CompiledWatch &watch : plan.watches())
    if (watch.condition.truth(Stretch(layer, 0, 1)) != algebra::truthOf(watch.holds))
      throw NeedsRefinement("enclosures do not show whether a guard holds just after " +
                            describeTime(path.reached));
  listener.segment(path, layer);
  const Expr duration = algebra::Rational::fromDouble(layer.step().length);
  return EventState({plan, plan.layer()->atEnd(), tracks}, 0, Ball(1), duration).arrive(path);
}

} // namespace

std::vector<Path> integrateFlow(Path &path, FlowPlan &plan, const EnclosureTask &task,
                                StepListener &listener) {
  if (plan.layer())
    return {crossLayer(path, plan, listener)};
  return FlowIntegrator(path, plan, task, listener).run();
}

} // namespace hydlac::verify::enclosure
