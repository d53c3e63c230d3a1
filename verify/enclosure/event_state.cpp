#include "verify/enclosure/event_state.h"
#include "algebra/solve/elimination.h"
#include "verify/enclosure/implicit_roots.h"

namespace hydlac::verify::enclosure {

EventState::EventState(const FlowpipeSegment &segment, const Ball &elapsed,
                       const TaylorModel &fraction, const std::optional<Expr> &duration)
    : plan_(segment.plan()), known_(plan_.known),
      duration_(plan_.motion().isRescaled() ? Ball()
                                            : fraction.range() * segment.step().length + elapsed) {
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

std::optional<Expr> EventState::limitOf(const Expr &value) const {
  try {
    return valueOf(plan_.motion().reduce(value));
  } catch (const algebra::DomainError &) {
    return std::nullopt;
  }
}

void EventState::putOn(const Expr &gap) {
  zeros_.push_back(gap);
  const auto isPivot = [&](const Expr &slope) {
    return slope.isConstant() && isStrict(known_.signsOf(slope));
  };
  if (const auto pivot = algebra::firstPivot(gap, free_, isPivot)) {
    values_[pivot->unknown] = valueOf(pivot->solution());
    free_.clear();
    return;
  }
  for (const Symbol root : plan_.motion().roots()) {
    const auto powers = gap.powersOf(algebra::Atom(root.data()));
    if (!llvm::is_contained(free_, root) || powers.size() != 2 || !powers[0].first.isZero() ||
        !powers[0].second.isConstant() || !isPivot(powers[1].second))
      continue;
    values_[root] = pow(-powers[0].second / powers[1].second, 1 / powers[1].first);
    free_.clear();
  }
}

/// Where an event puts an implicit value on a level, it is the other states that land on it.
void EventState::recogniseImplicitValues() {
  const FlowSystem &motion = plan_.motion();
  for (const semantics::ImplicitValue &value : plan_.implicitValues()) {
    const auto own = values_.find(value.unknown);
    if (own == values_.end() || isExact(own->second))
      continue;
    const Expr found = std::exchange(own->second, value.unknown);
    own->second = exactRoot(valueOf(motion.reduce(value.equation)), value.unknown,
                            known_.enclose(found).range(), known_)
                      .value_or(found);
  }
}

void EventState::learn(const Expr &reduced, SignSet signs) {
  known_.learn(valueOf(reduced), signs);
}

Path EventState::arrive(Path path) {
  for (const Expr &zero : zeros_)
    learn(zero, SignSet::Zero);
  recogniseImplicitValues();
  for (const Expr &zero : plan_.conserved())
    learn(zero, SignSet::Zero);
  for (const Surface &surface : plan_.surfaces())
    if (surface.keepsSign)
      learn(surface.gap, surface.initial);
  path.time =
      valueOf(plan_.motion().isRescaled() ? plan_.motion().reduce(Symbol::time()) : Symbol::time());
  for (const Ball &bound : {path.earliest + duration_, known_.enclose(path.time).range()})
    if (isBelow(path.earliest, bound))
      path.earliest = bound.lower();
  for (Path::Component &part : path.parts) {
    part.values = part.interval->values;
    for (std::optional<Expr> &value : part.values)
      if (value)
        value = limitOf(*value);
  }
  path.known = known_;
  path.stage = Path::Stage::Arrive;
  return path;
}

} // namespace hydlac::verify::enclosure
