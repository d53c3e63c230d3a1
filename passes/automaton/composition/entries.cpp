#include "passes/automaton/composition/entries.h"

#include "algebra/logic/piecewise.h"
#include "algebra/logic/simplify.h"
#include "ir/automaton/gaps.h"
#include "ir/budgets.h"
#include "passes/automaton/arrival.h"
#include "passes/automaton/effects.h"
#include "passes/automaton/undetermined.h"
#include "semantics/composition.h"
#include "semantics/guess.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

using algebra::Assumptions;
using algebra::Relation;
using algebra::Undecided;
using ir::Expr;
using ir::Formula;
using ir::Jump;
using ir::ModeId;
using ir::Symbol;

namespace {

/// At a pole of a question neither of its answers holds, so a run would have no mode to enter.
void requireCover(const CaseSplit &split, const Assumptions &facts) {
  std::vector<Formula> cases;
  llvm::append_range(cases, llvm::make_second_range(split.conditions));
  const auto isTotal = [](const Formula &each) { return algebra::realityConditions(each).empty(); };
  if (!llvm::all_of(cases, isTotal) && facts.allows(!algebra::byCases(Formula::any(cases))))
    throw Undecided(Undecided::Cause::Unsupported, "an entry has no value at some state");
}

} // namespace

Entries::Entries(semantics::Dynamics &dynamics, ModeTable &modes, ModeId first, bool splitsKinks)
    : dynamics_(dynamics), modes_(modes), splitsKinks_(splitsKinks),
      constants_(modes.situationOf(first).pinned) {
  const semantics::SlotTable &slots = dynamics.slots();
  instant_.values.resize(slots.size());
  anyState_.resize(slots.size());
  for (const semantics::Slot slot : slots.ids())
    if (slots.hasDerivative(slot) && modes.situationOf(first).interval->values.lookup(slot)) {
      instant_.values[slot] = slots[slot].leftLimit();
      anyState_[slot] = slots[slot];
    }
  for (const auto &[constant, value] : constants_)
    if (const std::optional<semantics::Slot> slot = dynamics.slotOf(constant))
      anyState_[*slot] = value;
}

bool Entries::fits(const semantics::Interval &mode) const {
  const semantics::SlotTable &slots = dynamics_.slots();
  return llvm::all_of(anyState_.ids(), [&](semantics::Slot slot) {
    return !slots.hasDerivative(slot) ||
           mode.values.lookup(slot).has_value() == anyState_[slot].has_value();
  });
}

ModeId Entries::resolve(SymbolicCase &current, const SymbolicState &state) {
  const SymbolicOracle::Filter none;
  SymbolicOracle oracle(current, state, none, splitsKinks_);
  std::vector<std::shared_ptr<const semantics::Interval>> intervals;
  if (const auto failure =
          algebra::failureOf([&] { intervals = dynamics_.resolveInterval(instant_, oracle); }))
    return modes_.unresolved(failure->what());
  if (const Symbol free = modes_.undeterminedBy(intervals))
    return modes_.undetermined(ir::describePresumption(free));
  const auto &interval = intervals[current.pick(intervals.size())];
  if (!interval->isSolved)
    return modes_.stuck(interval->conflict);
  if (!fits(*interval))
    return modes_.undetermined("the program leaves a flow undetermined");
  for (const auto &other : intervals) {
    if (other == interval || !fits(*other))
      continue;
    // Of several solutions the one that continues the last is taken, and that is no state.
    if (other->dropped == interval->dropped && other->fired == interval->fired)
      throw Undecided(Undecided::Cause::Unsupported, "an equation has several solutions");
    overlap_ = true;
  }
  return modes_.flowing({interval, constants_});
}

std::map<ModeId, Formula> Entries::find(const Assumptions &facts) {
  const SymbolicState state(dynamics_, anyState_, Symbol::time(), 0);
  const CaseSplit split = splitIntoCases(facts, budgets::resolverRuns, [&](SymbolicCase &current) {
    return std::optional<OutcomeId>(indexOf(resolve(current, state)));
  });
  if (!split.unexplored.isFalse() || split.conditions.size() > budgets::modes)
    throw Undecided(Undecided::Cause::TooLarge, "the automaton has too many modes");
  requireCover(split, facts);
  for (const auto &[outcome, cases] : split.conditions) {
    hasGuesses_ = hasGuesses_ || llvm::any_of(cases.symbols(), semantics::isGuess);
    const Formula entry = algebra::forget(cases, semantics::isGuess);
    entries_.emplace(idAt<ModeId>(outcome), entry);
    entry.forEachComparison([&](const Formula &part) {
      if (llvm::is_contained(surfaces_, part.difference()))
        return;
      surfaces_.push_back(part.difference());
      llvm::append_range(symbols_, part.symbols());
    });
  }
  llvm::sort(symbols_);
  symbols_.erase(std::unique(symbols_.begin(), symbols_.end()), symbols_.end());
  if (llvm::any_of(symbols_, [](Symbol each) { return each.kind() == Symbol::Kind::Parameter; }))
    throw Undecided(Undecided::Cause::Unsupported, "an entry reads a value that is no state");
  return entries_;
}

bool Entries::mayLeave(const Jump &jump) const {
  const auto isRead = [&](Symbol symbol) {
    return std::binary_search(symbols_.begin(), symbols_.end(), symbol);
  };
  if (jump.guard.isFalse() || entries_.size() == 1)
    return false;
  return overlap_ || !entries_.contains(jump.source) ||
         llvm::any_of(jump.surface.symbols(), isRead) ||
         llvm::any_of(jump.instant, [&](const auto &each) { return isRead(each.target); });
}

Assumptions Entries::takenAlone(const Jump &jump, const Stay &source) const {
  Assumptions taken = source.atEnd(symbols_).with(jump.guard && jump.choiceBounds);
  for (const Expr &surface : surfaces_) {
    const Formula off = source.read(Formula::compare(surface, Relation::NotEqual));
    const auto isOnIt = [&](const Formula &part) { return part.difference() == off.difference(); };
    bool isWatched = false;
    source.mode().invariant.forEachComparison([&](auto &part) { isWatched |= isOnIt(part); });
    if (isWatched && !source.flow().isAtRest(off.difference()) && taken.allows(off))
      taken.assume(off);
  }
  return taken;
}

SymbolicState Entries::stateAfter(const Jump &jump, const Stay &source) const {
  semantics::Valuation values = source.state().values();
  for (const auto &[target, value] : jump.instant)
    if (const std::optional<semantics::Slot> slot = dynamics_.slotOf(target))
      values[*slot] = value;
  return {dynamics_, std::move(values), Symbol::time(), 0};
}

void Entries::aim(Jump jump, const Stay &source, const ir::AutomatonComponent &component,
                  std::vector<Jump> &jumps) {
  const auto add = [&](Jump aimed) {
    const ir::Mode &target = component.mode(aimed.target);
    if (aimed.isBinding && target.isUndetermined())
      leapIntoUndetermined(&source.mode(), target, aimed);
    else
      aimed.reset = semantics::resetOf(aimed, source.mode(), target);
    jumps.push_back(std::move(aimed));
  };
  if (!jump.isBinding && entries_.size() == 1)
    jump.target = entries_.begin()->first;
  if (jump.isBinding || !mayLeave(jump))
    return add(std::move(jump));
  const SymbolicState state = stateAfter(jump, source);
  CaseSplit split =
      splitIntoCases(takenAlone(jump, source), budgets::resolverRuns, [&](SymbolicCase &current) {
        // A solver that fails here, but not on all states at once, leaves a case that has none.
        const ModeId target = resolve(current, state);
        return std::optional<OutcomeId>(indexOf(entries_.contains(target) ? target : source.id()));
      });
  if (!split.unexplored.isFalse())
    throw Undecided(Undecided::Cause::TooLarge, "an event has too many special cases");
  for (const auto &[outcome, condition] : split.conditions) {
    Jump part = jump;
    part.mayBeSpurious = hasGuesses_;
    part.guard = part.guard && narrowChoices(part, condition);
    part.choiceBounds = jump.joins.isFalse() ? part.choiceBounds : jump.choiceBounds;
    part.target = idAt<ModeId>(outcome);
    add(std::move(part));
    jump.joins = Formula::constant(false);
  }
}

} // namespace hydlac::passes
