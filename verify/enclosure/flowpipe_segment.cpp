#include "verify/enclosure/flowpipe_segment.h"

namespace hydlac::verify::enclosure {

/// How far from one end the time is proved not to be `moment`.
Ball FlowpipeSegment::furthestFrom(double end, const Ball &moment) const {
  constexpr int tries = 200;
  Ball reached = end;
  Ball stride = 0.5 - end;
  for (int attempt = 0; attempt < tries; ++attempt) {
    const Ball next = (reached + stride).midpoint();
    if (algebra::hull(0, 1).contains(next) &&
        isStrict((time().rangeOver(reached, next) - moment).signs()))
      reached = next;
    else
      stride = stride.timesPowerOfTwo(-1);
  }
  return reached;
}

Ball FlowpipeSegment::fractionAt(const Ball &moment) const {
  const std::vector<TaylorModel> &clock = time().coefficients();
  if (clock.size() > 2) {
    const Ball first = furthestFrom(0, moment);
    const Ball last = furthestFrom(1, moment);
    return isBelow(last, first) ? Ball(2) : hull(first, last);
  }
  return clock.size() < 2 ? Ball::undefined()
                          : ((moment - clock[0]) * reciprocal(clock[1])).range();
}

FlowpipeSegment FlowpipeSegment::upTo(const TaylorModel &end) const {
  algebra::FlowStep part;
  for (const algebra::ModelPolynomial &state : step_.states)
    part.states.push_back(state.rescaled(end));
  for (const algebra::ModelPolynomial &output : step_.outputs)
    part.outputs.push_back(output.rescaled(end));
  return {*plan_, std::move(part), tracks};
}

std::vector<TaylorModel> FlowpipeSegment::evaluate(const algebra::Tape &tape, const Ball &low,
                                                   const Ball &high) const {
  const FlowSystem &motion = plan_->motion();
  const bool isPoint = low.contains(high);
  return tape.evaluate([&](Symbol symbol) -> TaylorModel {
    if (const std::optional<size_t> state = motion.indexOf(symbol))
      return isPoint ? step_.states[*state].at(low) : step_.states[*state].rangeOver(low, high);
    if (const Ball *range = motion.rangeOfInput(symbol))
      return *range;
    return plan_->known.modelOf(symbol);
  });
}

SignSet FlowpipeSegment::signsOver(FlowSurfaceId surface, double low, double high) const {
  const Track &track = tracks[surface];
  const Surface &plan = plan_->surfaces()[surface];
  if (plan.keepsSign || track.throughout != SignSet::Any)
    return track.throughout;
  if (!track.output)
    return evaluate(algebra::Tape({plan.gap}), low, high)[0].range().signs();
  const algebra::ModelPolynomial &gap = step_.outputs[*track.output];
  const SignSet signs = gap.signsOver(low, high);
  if (isStrict(signs))
    return signs;
  if (track.order > 0 && isStrict(track.entering) &&
      gap.withoutLowTerms(track.order).signsOver(low, high) == track.entering)
    return track.entering;
  if (track.endsAtZero) {
    if (const SignSet slope = gap.derivative().signsOver(low, 1); isStrict(slope))
      return -slope;
  }
  return signs;
}

SignSet FlowpipeSegment::signsForEver(FlowSurfaceId surface) const {
  const Track &track = tracks[surface];
  if (plan_->surfaces()[surface].keepsSign)
    return track.throughout;
  if (!step_.holdsForEver || !track.output)
    return SignSet::Any;
  const SignSet signs = step_.outputs[*track.output].withoutLowTerms(track.order).signsForEver();
  return track.order == 0 || signs == track.entering ? signs : SignSet::Any;
}

Ball FlowpipeSegment::rangeAt(const Expr &value, double position) const {
  return evaluate(algebra::Tape({value}), position, position)[0].range();
}

std::vector<Ball> FlowpipeSegment::valuesOver(const Ball &low, const Ball &high) const {
  std::vector<Ball> ranges;
  for (const TaylorModel &value : evaluate(plan_->valueTape(), low, high))
    ranges.push_back(value.range());
  return ranges;
}

SignSet Stretch::operator()(FlowSurfaceId surface) const {
  if (signs_[surface] == SignSet::None)
    signs_[surface] = segment_.signsOver(surface, low_, high_);
  return signs_[surface];
}

} // namespace hydlac::verify::enclosure
