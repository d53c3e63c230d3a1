#include "verify/enclosure/arc.h"

namespace hydlac::verify::enclosure {

Ball Arc::fractionAt(const Ball &moment) const {
  const std::vector<TaylorModel> &clock = time().coefficients();
  return clock.size() < 2 ? Ball::undefined()
                          : ((moment - clock[0]) * reciprocal(clock[1])).range();
}

Arc Arc::upTo(const TaylorModel &end) const {
  algebra::FlowStep part;
  for (const algebra::ModelPolynomial &state : step_.states)
    part.states.push_back(state.rescaled(end));
  for (const algebra::ModelPolynomial &output : step_.outputs)
    part.outputs.push_back(output.rescaled(end));
  return {*course_, std::move(part), tracks};
}

std::vector<TaylorModel> Arc::evaluate(const algebra::Tape &tape, const Ball &low,
                                       const Ball &high) const {
  const Motion &motion = course_->motion();
  const bool isPoint = low.contains(high);
  return tape.evaluate([&](Symbol symbol) -> TaylorModel {
    if (const std::optional<size_t> state = motion.indexOf(symbol))
      return isPoint ? step_.states[*state].at(low) : step_.states[*state].rangeOver(low, high);
    if (const Ball *range = motion.rangeOfInput(symbol))
      return *range;
    return course_->known.modelOf(symbol);
  });
}

Signs Arc::signsOver(size_t surface, double low, double high) const {
  const Track &track = tracks[surface];
  const Surface &plan = course_->surfaces()[surface];
  if (plan.keepsSign || track.throughout != Signs::Any)
    return track.throughout;
  if (!track.output)
    return evaluate(algebra::Tape({plan.gap}), low, high)[0].range().signs();
  const algebra::ModelPolynomial &gap = step_.outputs[*track.output];
  const Signs signs = gap.signsOver(low, high);
  if (isStrict(signs))
    return signs;
  if (track.order > 0 && isStrict(track.entering) &&
      gap.withoutLowTerms(track.order).signsOver(low, high) == track.entering)
    return track.entering;
  if (track.endsAtZero) {
    if (const Signs slope = gap.derivative().signsOver(low, 1); isStrict(slope))
      return -slope;
  }
  return signs;
}

Signs Arc::signsForEver(size_t surface) const {
  const Track &track = tracks[surface];
  if (course_->surfaces()[surface].keepsSign)
    return track.throughout;
  if (!step_.holdsForEver || !track.output)
    return Signs::Any;
  const Signs signs = step_.outputs[*track.output].withoutLowTerms(track.order).signsForEver();
  return track.order == 0 || signs == track.entering ? signs : Signs::Any;
}

std::vector<Ball> Arc::valuesOver(const Ball &low, const Ball &high) const {
  std::vector<Ball> ranges;
  for (const TaylorModel &value : evaluate(course_->valueTape(), low, high))
    ranges.push_back(value.range());
  return ranges;
}

Signs Stretch::operator()(size_t surface) const {
  if (signs_[surface] == Signs::None)
    signs_[surface] = arc_.signsOver(surface, low_, high_);
  return signs_[surface];
}

} // namespace hydlac::verify::enclosure
