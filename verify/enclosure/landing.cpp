#include "verify/enclosure/landing.h"

namespace hydlac::verify::enclosure {

Landing::Landing(const Arc &arc, const Ball &elapsed, const TaylorModel &fraction,
                 const std::optional<Expr> &duration)
    : course_(arc.course()), known_(course_.known),
      duration_(fraction.range() * arc.step().length + elapsed) {
  const Expr time =
      duration ? *duration : known_.addUnknown(fraction * Ball(arc.step().length) + elapsed);
  const std::vector<Motion::State> &states = course_.motion().states();
  for (size_t k = 0; k < states.size(); ++k) {
    const Motion::State &state = states[k];
    if (state.form && (duration || state.rate.isConstant())) {
      values_.emplace(state.symbol, state.form->substitute(Symbol::elapsed(), time));
    } else {
      values_.emplace(state.symbol, known_.addUnknown(arc.step().states[k].at(fraction)));
      free_.push_back(state.symbol);
    }
  }
  for (const auto &[input, range] : course_.motion().inputs())
    values_.emplace(input, known_.addUnknown(range));
}

Expr Landing::valueOf(const Expr &reduced) const {
  return reduced.substitute([&](Symbol symbol) -> std::optional<Expr> {
    const auto found = values_.find(symbol);
    return found == values_.end() ? std::nullopt : std::optional(found->second);
  });
}

void Landing::putOn(const Expr &gap) {
  zeros_.push_back(gap);
  for (const Symbol state : free_) {
    const auto line = gap.coefficientsIn(state);
    if (line && line->size() == 2 && (*line)[1].isConstant() &&
        isStrict(known_.signsOf((*line)[1]))) {
      values_[state] = valueOf(-(*line)[0] / (*line)[1]);
      free_.clear();
      return;
    }
  }
}

void Landing::learn(const Expr &reduced, Signs signs) { known_.learn(valueOf(reduced), signs); }

Path Landing::arrive(Path path) {
  for (const Expr &zero : zeros_)
    learn(zero, Signs::Zero);
  for (const Expr &zero : course_.conserved())
    learn(zero, Signs::Zero);
  for (const Surface &surface : course_.surfaces())
    if (surface.keepsSign)
      learn(surface.gap, surface.initial);
  path.time = valueOf(Symbol::time());
  for (const Ball &bound : {path.earliest + duration_, known_.enclose(path.time).range()})
    if (isBelow(path.earliest, bound))
      path.earliest = bound.lower();
  for (Path::Part &part : path.parts) {
    part.values = part.interval->values;
    for (std::optional<Expr> &value : part.values)
      if (value)
        value = valueOf(course_.motion().reduce(*value));
  }
  path.known = known_;
  path.stage = Path::Stage::Arrive;
  return path;
}

} // namespace hydlac::verify::enclosure
