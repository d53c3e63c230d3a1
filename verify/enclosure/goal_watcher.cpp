#include "verify/enclosure/goal_watcher.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

constexpr size_t metToken = SIZE_MAX;
constexpr int leastDepth = 3;
constexpr int mostStretches = 1500;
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
Truth GoalWatcher::result() const {
  if (isMetForCertain_ || (isMetOnFork_ && !isMissedOnAPath_))
    return Truth::True;
  return isSuspected_ || isMetOnFork_ ? Truth::Unknown : Truth::False;
}

bool GoalWatcher::wants(const Path &path) const {
  const bool areForksUseless = isMissedOnAPath_ && (isSuspected_ || isMetOnFork_);
  return !isMetForCertain_ && path.token != metToken && (path.isCertain() || !areForksUseless);
}

bool GoalWatcher::isSettled(bool hadDoubt) const {
  return result() != Truth::Unknown || !(hadDoubt || mayImprove_);
}

void GoalWatcher::suspect(const Path &path, const Ball &time, const std::string &why) {
  if (reason.empty())
    reason = path.isCertain() || why == path.doubt ? why : path.doubt + "; after that, " + why;
  if (!earliestTime.isFinite() || isBelow(time.lower(), earliestTime))
    earliestTime = time.lower();
  earliestPhase = std::min(earliestPhase, path.number);
  isSuspected_ = true;
  mayImprove_ = mayImprove_ || !path.isCertain();
}

void GoalWatcher::meet(Path &path, ir::Quantity time, std::vector<ir::Binding> values) {
  if (path.isCertain()) {
    isMetForCertain_ = true;
    witness = ir::Witness{{}, std::move(time), std::move(values)};
    for (size_t jump = path.token; jump != 0; jump = jumps_[jump - 1].previous)
      witness->steps.push_back(jumps_[jump - 1].step);
    std::reverse(witness->steps.begin(), witness->steps.end());
  } else {
    isMetOnFork_ = true;
    suspect(path, path.reached, path.doubt);
  }
  path.token = metToken;
}

void GoalWatcher::instant(Path &path) {
  if (!wants(path))
    return;
  jumps_.push_back({path.token, {path.quantityOf(path.time), path.fired()}});
  path.token = jumps_.size();
  point(path);
}

void GoalWatcher::point(Path &path) {
  if (!wants(path))
    return;
  const Truth truth =
      path.evaluator().truthOf(whereDefined(goal_, Formula::constant(false), [&](Symbol symbol) {
        return path.valueOf(symbol).has_value();
      }));
  if (truth == Truth::True) {
    meet(path, path.quantityOf(path.time), path.bindings());
  } else if (truth == Truth::Unknown) {
    const Ball time = path.known.enclose(path.time).range();
    suspect(path, time, tooClose + describeTime(time));
    mayImprove_ = true;
  }
}

void GoalWatcher::depart(Path & /*path*/, const FlowPlan &plan) {
  anchors_.assign(plan.surfaces().size(), {});
}

void GoalWatcher::segment(Path &path, const FlowpipeSegment &segment) {
  stretches_ = 0;
  search(path, segment, segment.from, segment.to, 0);
}

void GoalWatcher::search(Path &path, const FlowpipeSegment &segment, double low, double high,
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
  if (!isHopeless && depth < deepest && ++stretches_ < mostStretches) {
    search(path, segment, low, middle, depth + 1);
    search(path, segment, middle, high, depth + 1);
    return;
  }
  const Ball time = segment.time().rangeOver(low, high);
  const Symbol absent = segment.plan().firstWithoutValue(goal_);
  suspect(path, time,
          (absent ? "the program does not determine " + absent.toString() + " at " : tooClose) +
              describeTime(time));
  mayImprove_ = mayImprove_ || !absent;
  if (!segment.isTentative)
    followCrossings(path, segment, low, high);
}

/// The goal holds at `middle`. The witness is at a round time near it at which it does too.
void GoalWatcher::meetAround(Path &path, const FlowpipeSegment &segment, double middle,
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
void GoalWatcher::followCrossings(Path &path, const FlowpipeSegment &segment, double low,
                                  double high) {
  Stretch signs(segment, low, high);
  for (size_t surface = 0; surface < anchors_.size() && wants(path); ++surface) {
    Anchor &anchor = anchors_[surface];
    const auto onSurface = [&](size_t other) {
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

void GoalWatcher::end(Path &path, ir::Ending ending, const std::string &why) {
  if (path.token == metToken)
    return;
  isMissedOnAPath_ = true;
  reachesPhaseBound = reachesPhaseBound || ending == ir::Ending::StepLimit;
  if (ending != ir::Ending::TimeLimit && ending != ir::Ending::StepLimit)
    suspect(path, path.reached, why);
}

} // namespace hydlac::verify::enclosure
