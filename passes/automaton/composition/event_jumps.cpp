#include "passes/automaton/composition/event_jumps.h"

#include "algebra/logic/piecewise.h"
#include "algebra/logic/simplify.h"
#include "ir/budgets.h"
#include "passes/automaton/arrival.h"
#include "passes/automaton/effects.h"
#include "passes/automaton/mode_surfaces.h"
#include "semantics/guess.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using algebra::Assumptions;
using algebra::Relation;
using algebra::Undecided;
using ir::Constraint;
using ir::Expr;
using ir::Formula;
using ir::Jump;
using ir::Symbol;
using semantics::LastingRule;
using semantics::RuleGroup;
using semantics::Watch;

void addMentions(const LastingRule &rule, std::vector<Symbol> &symbols) {
  ir::forEachMention(*rule.constraint, [&](Symbol mention, const Constraint &) {
    if (!llvm::is_contained(symbols, mention.present()))
      symbols.push_back(mention.present());
  });
}

bool doesNothing(const Jump &jump) {
  return !jump.isBinding && jump.instant.empty() && jump.undefined.empty();
}

/// Cases in which other guards fire stay apart, as the program has them.
bool isSameCase(const Jump &a, const Jump &b) {
  return a.target == b.target && a.kept == b.kept && ir::doTheSame(a, b) &&
         a.firedGuards == b.firedGuards;
}

bool needsZeroOf(const Expr &surface, const Formula &condition) {
  bool found = false;
  condition.forEachComparison([&](const Formula &part) {
    found = found || (part.relation() == Relation::Equal && part.difference() == surface);
  });
  return found;
}

bool hasStep(const semantics::GuardedRelation &each) {
  bool found = false;
  each.relation->formula.forEachComparison([&](const Formula &part) {
    found = found || llvm::any_of(algebra::breaksOf(part.difference()),
                                  std::mem_fn(&algebra::Break::isStep));
  });
  return found;
}

void bind(Jump &jump, ir::ModeId target) {
  jump.isBinding = true;
  jump.target = target;
}

} // namespace

EventJumps::EventJumps(const Stay &stay, const semantics::EventSplit &events,
                       const semantics::RuleSet &asleep, semantics::Dynamics &dynamics,
                       semantics::EventResolver &resolver, ModeTable &modes)
    : stay_(stay), events_(events), asleep_(asleep), dynamics_(dynamics), resolver_(resolver),
      modes_(modes), watches_(stay.interval().watches) {
  resolver.follow(stay.interval());
  for (Watch &watch : watches_)
    watch.condition = stay.read(watch.condition);
}

Jump EventJumps::blank() const {
  Jump jump{{.target = stay_.id()}, stay_.id(), {}, Formula::constant(false)};
  jump.event = event_;
  return jump;
}

const Expr *EventJumps::valueBefore(Symbol variable) const {
  const std::optional<semantics::Slot> slot = dynamics_.slotOf(variable);
  return slot ? stay_.state().valueOf(*slot) : nullptr;
}

EventJumps::Cases
EventJumps::casesOf(const Assumptions &given,
                    llvm::function_ref<std::optional<Jump>(SymbolicCase &)> work) {
  std::vector<Jump> found;
  const auto intern = [&](SymbolicCase &current) -> std::optional<OutcomeId> {
    std::optional<Jump> jump = work(current);
    if (!jump)
      return std::nullopt;
    for (OutcomeId id = 0; id < found.size(); ++id)
      if (isSameCase(found[id], *jump))
        return id;
    found.push_back(std::move(*jump));
    return found.size() - 1;
  };
  const CaseSplit split = splitIntoCases(given, budgets::runsOfAnEvent, intern);
  if (!split.unexplored.isFalse())
    throw Undecided(Undecided::Cause::TooLarge, "an event has too many special cases");
  Cases cases;
  for (const auto &[id, condition] : split.conditions) {
    // A jump that is due is taken, so a guard may not hold in more places than it should.
    if (llvm::any_of(condition.symbols(), semantics::isGuess))
      throw Undecided(Undecided::Cause::Sign, "cannot tell where an event is due");
    Formula guard = stay_.facts().spelledOut(narrowChoices(found[id], condition), given);
    cases.emplace_back(std::move(guard), std::move(found[id]));
  }
  return cases;
}

/// A state that a dropped hold leaves with no value may be anything.
void EventJumps::dropHolds(const semantics::ResetOutcome &outcome, Jump &jump) {
  std::vector<size_t> dropped;
  for (const ir::Assignment &change : jump.instant)
    for (const auto &entry : llvm::make_range(events_.holdsOf.equal_range(change.target)))
      if (!llvm::is_contained(dropped, entry.second))
        dropped.push_back(entry.second);
  llvm::sort(dropped);
  for (const size_t index : dropped) {
    const semantics::Hold &hold = events_.holds[index];
    jump.dropped.push_back(hold.module);
    llvm::append_range(jump.undefined, hold.defined);
    for (const Symbol held : hold.held)
      if (ir::lookUp(outcome.values, held) == nullptr && !llvm::is_contained(outcome.read, held))
        bind(jump, modes_.undetermined("a jump leaves " + held.toString() + " with no value"));
  }
  llvm::sort(jump.dropped);
}

Jump EventJumps::jumpOf(const LastingRule &reset, const semantics::ResetOutcome &outcome,
                        const Assumptions &given) {
  Jump jump = blank();
  if (!outcome.isSolved) {
    bind(jump, modes_.stuck({reset.module}));
    jump.hasInstant = false;
    return jump;
  }
  jump.fired = {reset.module};
  jump.firedGuards = outcome.firedGuards;
  for (const auto &[target, demanded] : outcome.values) {
    const Expr value = stay_.state().evaluateAtInstant(demanded);
    const Expr *before = valueBefore(target);
    if (before != nullptr && *before == value)
      jump.kept.push_back(target);
    else
      jump.instant.push_back({target, shortened(value, given)});
  }
  dropHolds(outcome, jump);
  return jump;
}

/// Where `condition` comes to hold on `surface`.
Formula EventJumps::arrivalOn(const Expr &surface, const Formula &condition) const {
  const Formula arrival = stay_.reaching(surface) && onZeroOf(surface, condition);
  return needsZeroOf(surface, condition)
             ? arrival
             : arrival && onZeroOf(surface, mayHaveHeld(!condition, stay_.flow()));
}

/// A guard that holds now has just come to hold, on one of its surfaces, or has held for a while.
/// In the latter case an inner guard may still make an instant of its own.
void EventJumps::addArrivals(const Formula &guard, const Cases &cases, const Assumptions &given) {
  const size_t first = jumps_.size();
  const auto add = [&](const Jump &jump, const Expr &surface, const Formula &due) {
    if (!given.allows(due))
      return;
    Jump &added = jumps_.emplace_back(jump);
    added.surface = surface;
    added.guard = due;
  };
  for (const Expr &surface : stay_.surfacesOf(guard, false)) {
    const Formula arrival = arrivalOn(surface, guard);
    for (const auto &[condition, jump] : cases)
      add(jump, surface, arrival && condition);
  }
  const Formula rests = guard && mayHaveHeld(guard, stay_.flow());
  for (const auto &[condition, jump] : cases) {
    if (!given.allows(rests && condition))
      continue;
    for (const Expr &surface : stay_.surfacesOf(condition, false))
      add(jump, surface, rests && arrivalOn(surface, condition));
    const auto isIt = [&jump = jump](const Jump &other) { return isSameCase(other, jump); };
    const auto arrival = llvm::find_if(llvm::drop_begin(jumps_, first), isIt);
    (arrival == jumps_.end() ? jumps_.emplace_back(jump) : *arrival).joins = guard && condition;
  }
}

bool EventJumps::addReset(const LastingRule &reset) {
  const Formula guard = stay_.guardOf(*reset.constraint);
  std::vector<Symbol> symbols;
  addMentions(reset, symbols);
  const Assumptions given = stay_.atEnd(symbols).with(guard);
  if (!given.arePossible())
    return true;
  // A step stays whole in a value, so the instant at which it differs would have no jump.
  if (llvm::any_of(semantics::relationsOf(*reset.constraint), hasStep) && stay_.mayLast(guard))
    return false;
  bool isReset = true;
  const Cases cases = casesOf(given, [&](SymbolicCase &current) -> std::optional<Jump> {
    SymbolicOracle oracle(current, stay_.state(), noFilter_, true);
    const std::optional<semantics::ResetOutcome> outcome = resolver_.solve(reset, oracle);
    isReset = isReset && outcome;
    if (!outcome || (outcome->isSolved && outcome->firedGuards.empty()))
      return std::nullopt;
    return jumpOf(reset, *outcome, given);
  });
  addArrivals(guard, cases, given);
  event_ = successorOf(event_);
  return isReset;
}

std::pair<Jump, bool> EventJumps::jumpOf(const RuleGroup &group, SymbolicCase &current,
                                         const Assumptions &given) {
  SymbolicOracle oracle(current, stay_.state(), noFilter_, true);
  const std::vector<semantics::Instant> instants = resolver_.resolve(group, oracle);
  return {jumpOf(group, instants[current.pick(instants.size())], current, given),
          instants.size() > 1};
}

Jump EventJumps::jumpOf(const RuleGroup &group, const semantics::Instant &instant,
                        SymbolicCase &current, const Assumptions &given) {
  Jump jump = blank();
  if (!instant.isSolved) {
    bind(jump, modes_.stuck(instant.conflict));
    jump.hasInstant = false;
    return jump;
  }
  jump.choiceBounds = stay_.state().evaluateAtInstant(instant.bounds);
  current.assume(jump.choiceBounds);
  jump.dropped = instant.dropped;
  jump.fired = instant.fired;
  jump.firedGuards = instant.firedGuards;
  std::vector<Symbol> lost = instant.presumed;
  for (const Symbol variable : group.owned) {
    const semantics::Slot slot = dynamics_.slotOf(variable).value_or(semantics::Slot{});
    const Expr *before = valueBefore(variable);
    if (const std::optional<Expr> &found = instant.values.lookup(slot)) {
      const Expr value = stay_.state().evaluateAtInstant(*found);
      if (before == nullptr || !given.reduce(*before - value).isZero())
        jump.instant.push_back({variable, shortened(value, given)});
    } else if (before != nullptr) {
      (dynamics_.slots().hasDerivative(slot) ? lost : jump.undefined).push_back(variable);
    }
  }
  if (lost.empty())
    return jump;
  jump = blank();
  bind(jump, modes_.undetermined("a jump leaves " + lost[0].toString() + " with no value"));
  return jump;
}

/// While its guard lasts, an inner guard may come to hold, or a step or an open bound may
/// break it for an instant.
void EventJumps::watchSleeper(const Constraint &rule, Watches &watches) const {
  const Formula outer = stay_.guardOf(rule);
  watches.push_back({outer, false});
  if (!stay_.mayLast(outer))
    return;
  for (const auto &[written, relation] : semantics::relationsOf(rule)) {
    const Formula guard = stay_.read(written);
    if (guard != outer)
      watches.push_back({guard, false});
    if (const Formula cases = algebra::byCases(relation->formula); !cases.isEquation())
      watches.push_back({guard && !stay_.read(cases), false});
  }
}

/// Those of the mode that compare only what its rules compare, and its guards that are asleep.
EventJumps::Watches EventJumps::takeWatchesOf(const RuleGroup &group) {
  Watches own;
  std::unordered_set<Expr> compared;
  for (const LastingRule &rule : group.rules) {
    if (asleep_.contains(rule.constraint))
      watchSleeper(*rule.constraint, own);
    ir::forEachConstraint(*rule.constraint, [&](const Constraint &each, ir::Placement) {
      if (each.kind == Constraint::Kind::Guarded || each.relationKind == ir::RelationKind::Bound)
        stay_.state()
            .evaluate(algebra::byCases(each.formula))
            .forEachComparison([&](const Formula &part) { compared.insert(part.difference()); });
    });
  }
  llvm::erase_if(watches_, [&](const Watch &watch) {
    bool isOwn = true;
    watch.condition.forEachComparison(
        [&](const Formula &part) { isOwn = isOwn && compared.contains(part.difference()); });
    if (isOwn)
      own.push_back(watch);
    return isOwn;
  });
  return own;
}

/// Adds the jumps at which one of `watches` changes its truth, and returns where they are due.
Formula EventJumps::addEvent(const Watches &watches, const RuleGroup *group,
                             const Assumptions &atEnd) {
  std::vector<Expr> surfaces;
  for (const Watch &watch : watches)
    for (const Expr &surface : stay_.surfacesOf(watch.condition, watch.holds))
      if (!llvm::is_contained(surfaces, surface))
        surfaces.push_back(surface);
  if (areCrowded(surfaces, stay_.flow()))
    throw Undecided(Undecided::Cause::TooLarge, "an event has too many surfaces");
  semantics::Interval watched = stay_.interval();
  watched.watches.clear();
  // An input is on no surface that was found, and has no rate to tell what follows.
  for (const Watch &watch : watches)
    watched.watches.push_back({stay_.withoutInputs(watch.condition), watch.holds});
  const bool isSeam = llvm::all_of(watches, std::mem_fn(&Watch::isSeam));
  std::vector<Formula> guards;
  for (const Expr &surface : surfaces) {
    const Formula reached = stay_.reaching(surface);
    const Assumptions given = atEnd.with(reached);
    if (!given.arePossible())
      continue;
    const Assumptions onSurface = stay_.nothing().with(Formula::compare(surface, Relation::Equal));
    const auto work = [&](SymbolicCase &current) -> std::optional<Jump> {
      SymbolicOracle oracle(current, stay_.state(), noFilter_, true);
      if (!dynamics_.isEvent(watched, {}, oracle))
        return std::nullopt;
      return group == nullptr ? blank() : jumpOf(*group, current, onSurface).first;
    };
    for (auto &[condition, jump] : casesOf(given, work)) {
      jump.surface = surface;
      jump.guard = guards.emplace_back(reached && condition);
      jump.isSeam = isSeam && doesNothing(jump);
      jumps_.push_back(std::move(jump));
    }
  }
  return Formula::any(std::move(guards));
}

void EventJumps::addGroup(const RuleGroup &group) {
  std::vector<Symbol> symbols;
  for (const LastingRule &rule : group.rules)
    addMentions(rule, symbols);
  const Assumptions atEnd = stay_.atEnd(symbols);
  const Formula elsewhere = !addEvent(takeWatchesOf(group), &group, atEnd);
  // At the instant of another event, the group nearly always goes on as it was.
  const Assumptions nothing = stay_.nothing();
  const auto work = [&](SymbolicCase &current) -> std::optional<Jump> {
    auto [jump, hasRivals] = jumpOf(group, current, nothing);
    const auto isKept = [&](const ir::Assignment &each) {
      const Expr *before = valueBefore(each.target);
      return before != nullptr &&
             current.assumptions().entails(Formula::compare(*before, Relation::Equal, each.value));
    };
    llvm::erase_if(jump.instant, isKept);
    return doesNothing(jump) && !hasRivals ? std::nullopt : std::optional(std::move(jump));
  };
  Cases cases = casesOf(atEnd.with(elsewhere), work);
  Formula acts = Formula::constant(false);
  for (const auto &[condition, jump] : cases)
    if (!doesNothing(jump))
      acts = acts || condition;
  for (auto &[condition, jump] : cases) {
    jump.joins = condition && elsewhere;
    // One of the jumps that are due is taken, so doing nothing needs a jump where it has a rival.
    if (!doesNothing(jump) || atEnd.allows(jump.joins && acts))
      jumps_.push_back(std::move(jump));
  }
  event_ = successorOf(event_);
}

void EventJumps::addBorder(const Watch &watch) {
  addEvent({watch}, nullptr, stay_.atEnd(watch.condition.symbols()));
  event_ = successorOf(event_);
}

void EventJumps::addRemainingBorders() {
  for (const Watch &watch : std::exchange(watches_, {}))
    addBorder(watch);
}

} // namespace hydlac::passes
