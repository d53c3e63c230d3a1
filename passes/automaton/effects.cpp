#include "passes/automaton/effects.h"

#include "algebra/logic/simplify.h"
#include "ir/automaton/gaps.h"
#include "passes/automaton/fired_guards.h"
#include "passes/automaton/undetermined.h"
#include "semantics/guess.h"
#include "semantics/mode_flow.h"

#include <llvm/ADT/Hashing.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using ir::Effect;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

bool isChoice(Symbol symbol) { return symbol.kind() == Symbol::Kind::Parameter; }

std::vector<Symbol> choicesIn(const Effect &effect) {
  std::vector<Symbol> symbols = effect.choiceBounds.symbols();
  for (const auto *list : {&effect.instant, &effect.reset})
    for (const ir::Assignment &each : *list)
      llvm::append_range(symbols, each.value.symbols());
  llvm::erase_if(symbols, [](Symbol symbol) { return !isChoice(symbol); });
  llvm::sort(symbols);
  symbols.erase(std::unique(symbols.begin(), symbols.end()), symbols.end());
  return symbols;
}

} // namespace

Expr shortened(const Expr &value, const algebra::Assumptions &given) {
  const Expr reduced = given.reduce(value);
  return reduced.isConstant() || reduced.size() < value.size() ? reduced : value;
}

Formula narrowChoices(Effect &effect, const Formula &cases) {
  const bool hasGuess = llvm::any_of(cases.symbols(), semantics::isGuess);
  const Formula condition = hasGuess ? algebra::forget(cases, semantics::isGuess) : cases;
  effect.mayBeSpurious = effect.mayBeSpurious || hasGuess;
  for (const Formula &part : condition.conjuncts())
    if (llvm::any_of(part.symbols(), isChoice))
      effect.choiceBounds = effect.choiceBounds && part;
  effect.choices = choicesIn(effect);
  return effect.choices.empty() ? condition : algebra::forget(condition, isChoice);
}

EffectTable::EffectTable(semantics::Dynamics &dynamics, ModeTable &modes,
                         const ModeSpecialization &specialization,
                         const algebra::Assumptions &given, std::optional<ir::ModeId> source)
    : dynamics_(dynamics), modes_(modes), specialization_(specialization), given_(given),
      source_(source), before_(source ? modes.situationOf(*source).interval : nullptr),
      left_(source ? modes.stateIn(*source) : SymbolicState(dynamics, {}, 0, 1)) {}

std::optional<OutcomeId> EffectTable::resolve(SymbolicCase &current,
                                              std::span<const semantics::SurfaceId> touched,
                                              const SymbolicOracle::Filter &filter) {
  std::optional<OutcomeId> outcome;
  const auto failure = algebra::failureOf([&] {
    SymbolicOracle oracle(current, left_, filter, specialization_.splitsKinks());
    if (before_ && !dynamics_.isEvent(*before_, touched, oracle))
      return;
    outcome = followAny(before_ ? dynamics_.resolveInstant(*before_, touched, oracle)
                                : dynamics_.resolveStart(oracle),
                        current, filter);
  });
  return failure ? unresolved(failure->what()) : outcome;
}

OutcomeId EffectTable::resolveAtAnyTime(SymbolicCase &current,
                                        std::span<const semantics::SurfaceId> touched) {
  OutcomeId outcome = 0;
  const auto failure = algebra::failureOf([&] {
    const SymbolicOracle::Filter none;
    SymbolicOracle oracle(current, left_, none, specialization_.splitsKinks());
    outcome = followAny(dynamics_.resolveInstant(*before_, touched, oracle), current, none);
  });
  return failure ? unresolved(failure->what()) : outcome;
}

const ir::Mode *EffectTable::source() const { return source_ ? &modes_.mode(*source_) : nullptr; }

/// The runs that a presumption leaves out of the instants are one more alternative.
OutcomeId EffectTable::followAny(const std::vector<semantics::Instant> &instants,
                                 SymbolicCase &current, const SymbolicOracle::Filter &filter) {
  HYDLAC_ASSERT(!instants.empty(), "an instant with no solution is one unsolved entry");
  const auto leap = [&](Symbol free) {
    Effect effect{.target = modes_.undetermined(ir::describePresumption(free))};
    leapIntoUndetermined(source(), modes_.mode(effect.target), effect);
    return intern(std::move(effect));
  };
  if (const Symbol free = modes_.undeterminedBy(instants))
    return leap(free);
  const auto presuming = llvm::find_if(instants, [&](const semantics::Instant &instant) {
    return !dynamics_.presumes() && !instant.isSeam && !instant.presumed.empty();
  });
  const size_t picked = current.pick(instants.size() + (presuming == instants.end() ? 0 : 1));
  return picked < instants.size() ? intern(follow(instants[picked], current, filter))
                                  : leap(presuming->presumed.front());
}

OutcomeId EffectTable::unresolved(const std::string &reason) {
  return intern({.target = modes_.unresolved(reason)});
}

Effect EffectTable::follow(const semantics::Instant &instant, SymbolicCase &current,
                           const SymbolicOracle::Filter &filter) {
  Effect effect;
  if (!instant.isSolved) {
    recordInstant(SymbolicState(dynamics_, {}, 0, 0), effect);
    effect.target = modes_.stuck(instant.conflict);
    effect.hasInstant = false;
    return effect;
  }
  SymbolicState now = left_.at(instant);
  effect.choiceBounds = left_.evaluateAtInstant(instant.bounds);
  effect.isSeam = instant.isSeam;
  effect.dropped = instant.dropped;
  effect.fired = instant.fired;
  effect.firedGuards = instant.firedGuards;
  recordInstant(now, effect);

  current.assume(effect.choiceBounds);
  SymbolicOracle oracle(current, now, filter, specialization_.splitsKinks());
  auto intervals = dynamics_.resolveInterval(instant, oracle);
  if (const auto recycled = specialization_.recyclesCopies()
                                ? dynamics_.recycleCopies(instant, intervals, oracle)
                                : std::nullopt) {
    now = left_.at(*recycled);
    // A variable that is only set free is not worth a mention as undefined.
    Effect renamed;
    recordInstant(now, renamed);
    effect.instant = std::move(renamed.instant);
    intervals = dynamics_.resolveInterval(*recycled, oracle);
  }
  HYDLAC_ASSERT(!intervals.empty(), "an interval with no solution is one unsolved entry");
  if (const Symbol free = modes_.undeterminedBy(intervals)) {
    effect.target = modes_.undetermined(ir::describePresumption(free));
    enterUndetermined(source(), modes_.mode(effect.target), effect);
    return effect;
  }
  const auto &interval = intervals[current.pick(intervals.size())];
  if (dynamics_.presumes()) {
    effect.presumed = instant.presumed;
    llvm::append_range(effect.presumed, interval->presumed);
  }
  if (interval->isSolved)
    enter(interval, now, effect);
  else
    effect.target = modes_.stuck(interval->conflict);
  return effect;
}

Expr EffectTable::shorten(const Expr &value) const { return shortened(value, given_); }

bool EffectTable::isUnchanged(semantics::Slot slot, const Expr &value) const {
  const Expr *old = left_.valueOf(slot);
  return old != nullptr && (*old == value || given_.reduce(*old - value).isZero());
}

void EffectTable::recordInstant(const SymbolicState &now, Effect &effect) const {
  const semantics::SlotTable &slots = dynamics_.slots();
  for (const semantics::Slot slot : slots.ids()) {
    const Expr *value = now.valueOf(slot);
    if (value != nullptr && !isUnchanged(slot, *value))
      effect.instant.push_back({slots[slot], shorten(*value)});
    else if (value == nullptr && left_.valueOf(slot) != nullptr)
      effect.undefined.push_back(slots[slot]);
  }
}

void EffectTable::enter(std::shared_ptr<const semantics::Interval> interval,
                        const SymbolicState &now, Effect &effect) {
  std::vector<ir::Assignment> pinned;
  for (const semantics::Slot slot : interval->states) {
    const Symbol state = dynamics_.slots()[slot];
    HYDLAC_ASSERT(interval->values[derivativeOf(slot)].has_value(),
                  "a state has a rate, if only an open one");
    const auto part =
        llvm::find_if(interval->integerParts, [&](const auto &each) { return each.slot == slot; });
    const Expr value =
        part == interval->integerParts.end() ? *now.read(state) : now.evaluate(part->entry);
    const bool isKept =
        before_ && isUnchanged(slot, value) && llvm::is_contained(before_->states, slot);
    if (!isKept)
      effect.reset.push_back({state, shorten(value)});
    if (interval->values[derivativeOf(slot)]->isZero() && specialization_.pins(state))
      if (const Expr known = shorten(value); known.isConstant())
        pinned.push_back({state, known});
  }
  effect.target = modes_.flowing({std::move(interval), std::move(pinned)});
}

OutcomeId EffectTable::intern(Effect effect) {
  llvm::hash_code hash = llvm::hash_combine(
      effect.target, llvm::hash_combine_range(effect.fired.begin(), effect.fired.end()));
  for (const auto &entry : llvm::make_range(byHash_.equal_range(hash)))
    if (Effect &known = effects_[entry.second];
        known.target == effect.target && ir::doTheSame(known, effect)) {
      addFiredGuards(known.firedGuards, effect.firedGuards);
      return entry.second;
    }
  effects_.push_back(std::move(effect));
  return byHash_.emplace(hash, effects_.size() - 1)->second;
}

std::pair<Formula, Effect> EffectTable::finish(OutcomeId outcome, const Formula &cases) const {
  Effect effect = effects_[outcome];
  Formula guard = narrowChoices(effect, cases);
  return {std::move(guard), std::move(effect)};
}

} // namespace hydlac::passes
