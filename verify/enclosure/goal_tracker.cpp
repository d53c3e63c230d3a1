#include "verify/enclosure/goal_tracker.h"
#include "ir/automaton/gaps.h"
#include "ir/budgets.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

constexpr size_t metToken = SIZE_MAX;
constexpr int leastDepth = 3;
constexpr const char *tooClose = "enclosures come too close to the boundary of the condition at ";

Truth goalOver(const FlowpipeSegment &segment, double low, double high) {
  return segment.plan().goal().truth(Stretch(segment, low, high));
}

ir::Quantity enclosed(const Ball &range) {
  return {std::nullopt, range.isFinite() ? std::optional(range.bounds()) : std::nullopt};
}

std::vector<ir::Binding> bindingsOf(const FlowPlan &plan, const std::vector<Ball> &ranges) {
  std::vector<ir::Binding> values;
  for (size_t k = 0; k < ranges.size(); ++k) {
    const Expr &value = plan.values()[k];
    values.push_back(
        {plan.variables()[k], value.isConstant() ? ir::Quantity{value} : enclosed(ranges[k])});
  }
  return values;
}

} // namespace

/// Some fork of each doubt is the true one, so a goal that all paths meet is met.
Truth GoalTracker::result() const {
  if (isMetForCertain_ || (isMetOnFork_ && !isMissedOnAPath_))
    return Truth::True;
  return isSuspected_ || isMetOnFork_ ? Truth::Unknown : Truth::False;
}

bool GoalTracker::wants(const Path &path) const {
  const bool areForksUseless = isMissedOnAPath_ && (isSuspected_ || isMetOnFork_);
  return !isMetForCertain_ && path.token != metToken && (path.isCertain() || !areForksUseless);
}

bool GoalTracker::isSettled(bool hadDoubt) const {
  return result() != Truth::Unknown || !(hadDoubt || mayImprove_);
}

void GoalTracker::suspect(const Path &path, const Ball &time, const std::string &why) {
  if (reason.empty())
    reason = path.isCertain() || why == path.doubt ? why : path.doubt + "; after that, " + why;
  if (!earliestTime.isFinite() || isBelow(time.lower(), earliestTime))
    earliestTime = time.lower();
  earliestPhase = std::min(earliestPhase, path.number);
  isSuspected_ = true;
  mayImprove_ = mayImprove_ || !path.isCertain();
}

/// The goal may be met at `time`: by the variable `freeVariable` or, with none, within the
/// enclosures.
void GoalTracker::suspectAt(const Path &path, const Ball &time, Symbol freeVariable) {
  suspect(path, time,
          (freeVariable ? "the program does not determine " + freeVariable.toString() + " at "
                        : tooClose) +
              describeTime(time));
  mayImprove_ = mayImprove_ || !freeVariable;
}

void GoalTracker::suspectPresumptions(const Path &path, const semantics::Resolution &phase) {
  if (const Symbol free = influence_.firstThatMatters(phase.presumed)) {
    const Ball time = path.known.enclose(path.time).range();
    suspect(path, time, ir::describePresumption(free) + " at " + describeTime(time));
  }
}

void GoalTracker::meet(Path &path, ir::Quantity time, std::vector<ir::Binding> values) {
  if (path.isCertain()) {
    isMetForCertain_ = true;
    witness = ir::Witness{{}, std::move(time), std::move(values), jumps_.steps(path.token)};
  } else {
    isMetOnFork_ = true;
    suspect(path, path.reached, path.doubt);
  }
  path.token = metToken;
}

void GoalTracker::instant(Path &path) {
  if (!wants(path))
    return;
  path.token = jumps_.extended(path.token, {path.quantityOf(path.time), path.fired()});
  for (const Path::Component &part : path.parts)
    if (part.instant)
      suspectPresumptions(path, *part.instant);
  point(path);
}

void GoalTracker::point(Path &path) {
  if (!wants(path))
    return;
  StateEvaluator state = path.evaluator();
  const auto [sure, freeVariable] = path.read(
      [&](const semantics::StateValues &values) { return avoidance_.failsAndFree(values); });
  const Truth truth = state.truthOf(sure);
  if (truth == Truth::True)
    return meet(path, path.quantityOf(path.time), path.bindings());
  const auto mayFail = [&](const semantics::StateValues &values) {
    return avoidance_.mayFail(values);
  };
  if (truth == Truth::Unknown)
    suspectAt(path, path.known.enclose(path.time).range(), {});
  else if (freeVariable && state.truthOf(path.read(mayFail)) != Truth::False)
    suspectAt(path, path.known.enclose(path.time).range(), freeVariable);
}

void GoalTracker::depart(Path &path, const FlowPlan &plan) {
  for (const Path::Component &part : path.parts)
    suspectPresumptions(path, *part.interval);
  anchors_.assign(plan.surfaces().size(), {});
}

void GoalTracker::segment(Path &path, const FlowpipeSegment &segment) {
  stretches_ = 0;
  search(path, segment, segment.from, segment.to, 0);
}

void GoalTracker::search(Path &path, const FlowpipeSegment &segment, double low, double high,
                         int depth) {
  if (!wants(path))
    return;
  const Truth truth = goalOver(segment, low, high);
  if (truth == Truth::False) {
    anchors_.assign(anchors_.size(), {});
    return;
  }
  const double middle = (low + high) / 2;
  const Truth atMiddle = goalOver(segment, middle, middle);
  if (atMiddle == Truth::True && !segment.isTentative) {
    meetAround(path, segment, middle, (high - low) / 2);
    return;
  }
  // Halving time is no use where single times are not settled either.
  const bool isHopeless = depth >= leastDepth && atMiddle != Truth::False &&
                          goalOver(segment, low, low) == atMiddle &&
                          goalOver(segment, high, high) == atMiddle;
  const int deepest = path.known.hasParameters() || path.isSetValued ? 16 : 48;
  if (!isHopeless && depth < deepest && ++stretches_ < budgets::goalStretches) {
    search(path, segment, low, middle, depth + 1);
    search(path, segment, middle, high, depth + 1);
    return;
  }
  suspectAt(path, segment.time().rangeOver(low, high),
            segment.plan().firstWithoutValue(avoidance_.condition()));
  if (!segment.isTentative)
    followCrossings(path, segment, low, high);
}

/// The goal holds at `middle`. The witness is at a round time near it at which it does too.
void GoalTracker::meetAround(Path &path, const FlowpipeSegment &segment, double middle,
                             double reach) {
  while (reach > 0x1p-60 && goalOver(segment, middle - reach, middle + reach) != Truth::True)
    reach /= 2;
  const Ball from = segment.time().at(Ball(middle - reach / 2)).range();
  const Ball to = segment.time().at(Ball(middle + reach / 2)).range();
  if (reach <= 0x1p-60 || !isBelow(from.upper(), to.lower())) {
    meet(path, enclosed(segment.time().at(Ball(middle)).range()),
         bindingsOf(segment.plan(), segment.valuesOver(middle, middle)));
    return;
  }
  const algebra::Rational time = shortDecimalBetween(from.bounds().upper, to.bounds().lower);
  const Ball fraction = intersection(segment.fractionAt(Ball(time)),
                                     algebra::hull(middle - reach / 2, middle + reach / 2));
  meet(path, {Expr(time)},
       bindingsOf(segment.plan(), segment.valuesOver(fraction.lower(), fraction.upper())));
}

/// A surface that changes its sign is zero in between, which is how an equation is met.
void GoalTracker::followCrossings(Path &path, const FlowpipeSegment &segment, double low,
                                  double high) {
  Stretch signs(segment, low, high);
  for (const FlowSurfaceId surface : anchors_.ids()) {
    if (!wants(path))
      return;
    Anchor &anchor = anchors_[surface];
    const auto onSurface = [&](FlowSurfaceId other) {
      return other == surface ? SignSet::Zero : signs(other);
    };
    if (!segment.tracks[surface].output || segment.plan().goal().truth(onSurface) != Truth::True) {
      anchor = {};
      continue;
    }
    const Ball time = segment.time().rangeOver(low, high);
    const std::vector<Ball> values = segment.valuesOver(low, high);
    if (const SignSet first = segment.signsOver(surface, low, low); isStrict(first))
      anchor = {first, time, values};
    if (!isStrict(anchor.sign))
      continue;
    anchor.time = hull(anchor.time, time);
    for (size_t k = 0; k < values.size(); ++k)
      anchor.values[k] = hull(anchor.values[k], values[k]);
    if (segment.signsOver(surface, high, high) == -anchor.sign)
      meet(path, enclosed(anchor.time), bindingsOf(segment.plan(), anchor.values));
  }
}

void GoalTracker::leave(Path &path, ir::Ending ending, const std::string &why) {
  if (ending == ir::Ending::None || path.token == metToken)
    return;
  isMissedOnAPath_ = true;
  reachesPhaseBound = reachesPhaseBound || ending == ir::Ending::StepLimit;
  if (ending != ir::Ending::TimeLimit && ending != ir::Ending::StepLimit)
    suspect(path, path.reached, why);
}

} // namespace hydlac::verify::enclosure
