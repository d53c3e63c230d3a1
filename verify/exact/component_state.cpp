#include "verify/exact/component_state.h"

#include "algebra/ode/border.h"
#include "algebra/solve/elimination.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::exact {

using algebra::Undecided;

std::optional<Expr> substituteAll(const Expr &value, algebra::Substitution valueOf) {
  bool isComplete = true;
  Expr result = value.substitute([&](Symbol symbol) {
    std::optional<Expr> own = valueOf(symbol);
    isComplete = isComplete && own.has_value();
    return own;
  });
  return isComplete ? std::optional(std::move(result)) : std::nullopt;
}

bool ComponentState::isState(Slot slot) const {
  return interval_ && std::binary_search(interval_->states.begin(), interval_->states.end(), slot);
}

void ComponentState::moveTo(const Moment &now) const {
  if (evaluatedAt_ == now.time)
    return;
  evaluatedAt_ = now.time;
  leftLimits_.clear();
}

std::optional<Expr> ComponentState::leftLimit(Slot slot, const Moment &now,
                                              const Expr &epoch) const {
  if (!interval_ || !interval_->values.lookup(slot))
    return std::nullopt;
  const Expr &definition = *interval_->values[slot];
  if (definition.asSymbol() != dynamics_->slots()[slot])
    return substituteAll(definition, [&](Symbol symbol) -> std::optional<Expr> {
      const std::optional<Slot> state = dynamics_->slotOf(symbol);
      return state ? leftLimit(*state, now, epoch) : epoch + now.time;
    });
  const Motion &motion = motions_[slot];
  if (!motion.course)
    return std::nullopt;
  if (motion.course->isConstant())
    return motion.course;
  moveTo(now);
  for (const auto &[known, value] : leftLimits_)
    if (known == slot)
      return value;
  Expr value = motion.course->substitute(Symbol::elapsed(), now.since(motion.origin));
  constexpr size_t maxRemembered = 32;
  if (leftLimits_.size() < maxRemembered)
    leftLimits_.emplace_back(slot, value);
  return value;
}

bool ComponentState::placeOn(const Expr &surface, const Moment &now, const Expr &epoch) {
  std::optional<Slot> best;
  std::optional<algebra::LinearPart> bestPart;
  for (const Symbol symbol : surface.symbols()) {
    const std::optional<Slot> slot = dynamics_->slotOf(symbol);
    if (!slot || !isState(*slot) || !motions_[*slot].course ||
        !motions_[*slot].course->dependsOn(Symbol::elapsed()) ||
        (best && motions_[*slot].course->size() <= motions_[*best].course->size()))
      continue;
    std::optional<algebra::LinearPart> part = algebra::linearPart(surface, symbol);
    if (part && part->coefficient.asRational() != nullptr) {
      best = slot;
      bestPart = std::move(part);
    }
  }
  if (!best)
    return false;
  const std::optional<Expr> value =
      substituteAll(bestPart->solution(), [&](Symbol symbol) -> std::optional<Expr> {
        const std::optional<Slot> slot = dynamics_->slotOf(symbol);
        return slot ? leftLimit(*slot, now, epoch) : epoch + now.time;
      });
  moveTo(now);
  if (value)
    leftLimits_.emplace(leftLimits_.begin(), *best, *value);
  return value.has_value();
}

std::optional<Expr> ComponentState::value(Slot slot, const Moment &now, const Expr &epoch) const {
  if (keepsLeftLimit(slot))
    return leftLimit(slot, now, epoch);
  return jumped_.lookup(slot);
}

bool ComponentState::hasValue(Slot slot) const {
  if (!keepsLeftLimit(slot))
    return jumped_.lookup(slot).has_value();
  return (motions_.covers(slot) && motions_[slot].course) ||
         interval_->values[slot]->asSymbol() != dynamics_->slots()[slot];
}

std::optional<Expr> ComponentState::valueAtStart(Slot slot, const Moment &now,
                                                 const Expr &epoch) const {
  if (isState(slot) || !previousInstant_)
    return leftLimit(slot, now, epoch);
  return jumped_.lookup(slot);
}

std::optional<Expr> ComponentState::along(const Expr &form, const Moment &now,
                                          const Expr &epoch) const {
  return substituteAll(form, [&](Symbol symbol) -> std::optional<Expr> {
    const std::optional<Slot> slot = dynamics_->slotOf(symbol);
    return slot ? course(*slot, now, epoch) : epoch + now.time + Symbol::elapsed();
  });
}

std::optional<Expr> ComponentState::course(Slot slot, const Moment &now, const Expr &epoch) const {
  if (!interval_->values.lookup(slot))
    return std::nullopt;
  const Expr &definition = *interval_->values[slot];
  if (definition.asSymbol() != dynamics_->slots()[slot])
    return along(definition, now, epoch);
  const Motion &motion = motions_[slot];
  if (!motion.course || motion.origin == now.time || motion.course->isConstant())
    return motion.course;
  return motion.course->substitute(Symbol::elapsed(), now.since(motion.origin) + Symbol::elapsed());
}

void ComponentState::enter(semantics::Instant instant, const Moment &now, const Expr &epoch,
                           algebra::Substitution opened) {
  const semantics::SlotTable &slots = dynamics_->slots();
  semantics::Valuation jumped(instant.values.size());
  SlotFlags isKept(jumped.size());
  for (const Slot slot : jumped.ids()) {
    const std::optional<Expr> &value = instant.values[slot];
    if (!value)
      continue;
    if (value->asSymbol() && value->asSymbol() == slots[slot].leftLimit()) {
      isKept[slot] = true;
      continue;
    }
    jumped[slot] =
        value->isConstant()
            ? value
            : substituteAll(*value, [&](Symbol symbol) -> std::optional<Expr> {
                if (symbol.kind() != Symbol::Kind::LeftLimit)
                  return symbol == Symbol::time() ? epoch + now.time : opened(symbol);
                std::optional<Expr> left = leftLimit(*dynamics_->slotOf(symbol), now, epoch);
                if (!left && slots.hasDerivative(slot))
                  throw Undecided(Undecided::Cause::Unsupported,
                                  "the value of " + slots[slot].toString() + " depends on " +
                                      symbol.toString() + ", which nothing determines");
                return left;
              });
  }
  jumped_ = std::move(jumped);
  isKept_ = std::move(isKept);
  instant_ = std::make_shared<const semantics::Instant>(std::move(instant));
}

std::vector<Slot> ComponentState::statesToRestart(const semantics::Interval &next) const {
  if (!interval_)
    return next.states;
  std::vector<Slot> restarted;
  // Pairs of a state and another state in its rate.
  std::vector<std::pair<Slot, Slot>> uses;
  uses.reserve(next.states.size());
  const semantics::SlotTable &slots = dynamics_->slots();
  SlotFlags flows(next.values.size());
  for (const Slot state : next.states) {
    flows[state] = true;
    const Expr &rate = *next.values[derivativeOf(state)];
    const bool wasState = motions_.covers(state) && motions_[state].course;
    // The closed form of a flow with a root ends at the root's border.
    if (!wasState || !keepsLeftLimit(state) || rate != interval_->values[derivativeOf(state)] ||
        (!rate.asSymbol() && !rate.isConstant() && !algebra::bordersOf({&rate, 1}).empty()))
      restarted.push_back(state);
    if (rate.asSymbol() == slots[derivativeOf(state)])
      uses.emplace_back(state, derivativeOf(state));
    else if (!rate.isConstant())
      for (const Symbol symbol : rate.symbols())
        if (const std::optional<Slot> used = dynamics_->slotOf(symbol))
          uses.emplace_back(state, *used);
  }
  SlotFlags restarts(next.values.size());
  for (const Slot state : restarted)
    restarts[state] = true;
  // The same rate gives another motion once something in it is no longer a state.
  for (const auto &[user, used] : uses)
    if (!restarts[user] && !flows[used]) {
      restarts[user] = true;
      restarted.push_back(user);
    }
  const auto isConstant = [&](Slot slot) {
    return !motions_.covers(slot) || !motions_[slot].course ||
           !motions_[slot].course->dependsOn(Symbol::elapsed());
  };
  // What a restarted state drives restarts too, and what drives it is solved again with it.
  for (size_t before = 0; before != restarted.size();) {
    before = restarted.size();
    for (const auto &[user, used] : uses) {
      const Slot other = restarts[user] ? used : user;
      if (restarts[user] != restarts[used] && (other == user || !isConstant(used)) &&
          flows[other]) {
        restarts[other] = true;
        restarted.push_back(other);
      }
    }
  }
  llvm::sort(restarted);
  return restarted;
}

void ComponentState::flow(std::shared_ptr<const semantics::Interval> next,
                          const std::vector<Slot> &restarted, std::vector<Motion> motions,
                          size_t depth) {
  motions_.resize(next->values.size());
  if (interval_ && interval_->states != next->states)
    for (const Slot state : interval_->states)
      if (!std::binary_search(next->states.begin(), next->states.end(), state))
        motions_[state] = {};
  for (size_t i = 0; i < restarted.size(); ++i)
    motions_[restarted[i]] = std::move(motions[i]);
  previousInterval_ = std::exchange(interval_, std::move(next));
  previousInstant_ = std::exchange(instant_, nullptr);
  startedAt_ = depth;
  leftLimits_.clear();
}

} // namespace hydlac::verify::exact
