#include "verify/enclosure/event_state.h"
#include "algebra/solve/elimination.h"

namespace hydlac::verify::enclosure {

EventState::EventState(const FlowpipeSegment &segment, const Ball &elapsed,
                       const TaylorModel &fraction, const std::optional<Expr> &duration)
    : plan_(segment.plan()), known_(plan_.known),
      duration_(fraction.range() * segment.step().length + elapsed) {
  const Expr time =
      duration ? *duration : known_.addUnknown(fraction * Ball(segment.step().length) + elapsed);
  const std::vector<FlowSystem::State> &states = plan_.motion().states();
  for (size_t k = 0; k < states.size(); ++k) {
    const FlowSystem::State &state = states[k];
    if (state.form && (duration || state.rate.isConstant())) {
      values_.emplace(state.symbol, state.form->substitute(Symbol::elapsed(), time));
    } else {
      values_.emplace(state.symbol, known_.addUnknown(segment.step().states[k].at(fraction)));
      free_.push_back(state.symbol);
    }
  }
  for (const auto &[input, range] : plan_.motion().inputs())
    values_.emplace(input, known_.addUnknown(range));
}

Expr EventState::valueOf(const Expr &reduced) const {
  return reduced.substitute([&](Symbol symbol) -> std::optional<Expr> {
    const auto found = values_.find(symbol);
    return found == values_.end() ? std::nullopt : std::optional(found->second);
  });
}

void EventState::putOn(const Expr &gap) {
  zeros_.push_back(gap);
  const auto isPivot = [&](const Expr &slope) {
    return slope.isConstant() && isStrict(known_.signsOf(slope));
  };
  if (const auto pivot = algebra::firstPivot(gap, free_, isPivot)) {
    values_[pivot->unknown] = valueOf(pivot->solution());
    free_.clear();
  }
}

void EventState::learn(const Expr &reduced, SignSet signs) {
  known_.learn(valueOf(reduced), signs);
}

Path EventState::arrive(Path path) {
  for (const Expr &zero : zeros_)
    learn(zero, SignSet::Zero);
  for (const Expr &zero : plan_.conserved())
    learn(zero, SignSet::Zero);
  for (const Surface &surface : plan_.surfaces())
    if (surface.keepsSign)
      learn(surface.gap, surface.initial);
  path.time = valueOf(Symbol::time());
  for (const Ball &bound : {path.earliest + duration_, known_.enclose(path.time).range()})
    if (isBelow(path.earliest, bound))
      path.earliest = bound.lower();
  for (Path::Component &part : path.parts) {
    part.values = part.interval->values;
    for (std::optional<Expr> &value : part.values)
      if (value)
        value = valueOf(plan_.motion().reduce(*value));
  }
  path.known = known_;
  path.stage = Path::Stage::Arrive;
  return path;
}

} // namespace hydlac::verify::enclosure
