#include "passes/automaton/data_facts.h"
#include "ir/program/local_name.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using algebra::Rational;
using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

/// For one variable; a table of thousands of levels must not become as many facts.
constexpr size_t maxValuesListed = 32;
constexpr size_t maxBoundsTried = 12;
constexpr size_t maxOuterLevels = 3;
constexpr size_t maxClocksCompared = 4;

void addOnce(std::vector<Formula> &facts, const Formula &fact) {
  if (!fact.isTrue() && !fact.isFalse() && !llvm::is_contained(facts, fact))
    facts.push_back(fact);
}

void addRange(std::vector<Formula> &facts, Symbol state, const std::set<Rational> &numbers) {
  if (numbers.empty())
    return;
  addOnce(facts, Formula::compare(state, Relation::GreaterEqual, *numbers.begin()));
  addOnce(facts, Formula::compare(state, Relation::LessEqual, *numbers.rbegin()));
}

void addEntryBounds(std::vector<Formula> &facts, const Expr &form,
                    const semantics::Arrival &arrival) {
  const algebra::PuncturedInterval span = arrival.premise.spanOf(ir::assign(form, arrival.values));
  addOnce(facts, algebra::PuncturedInterval{span.lower, {}, {}}.formula(form));
  addOnce(facts, algebra::PuncturedInterval{{}, span.upper, {}}.formula(form));
}

void addValueSet(std::vector<Formula> &facts, Symbol state, const DataProfile &profile) {
  const std::set<Rational> &values = profile.values;
  addRange(facts, state, values);
  if (values.empty() || values.size() > maxValuesListed)
    return;
  const Rational gaps(static_cast<long>(values.size()) - 1);
  if (profile.stride && *values.rbegin() - *values.begin() == gaps * *profile.stride)
    return;
  std::vector<Formula> cases;
  cases.reserve(values.size());
  for (const Rational &value : values)
    cases.push_back(Formula::compare(state, Relation::Equal, value));
  addOnce(facts, Formula::any(std::move(cases)));
}

/// A counter stops at a level that a guard tests, or one step to either side of it.
void addCounterBounds(DataFacts &facts, Symbol state, const DataProfile &profile) {
  std::set<Rational> levels = profile.levels;
  levels.insert(profile.values.begin(), profile.values.end());
  addRange(facts.premises, state, levels);
  const Rational step = profile.stride.value_or(0);
  size_t index = 0;
  for (const Rational &level : levels) {
    if (index < maxOuterLevels || index + maxOuterLevels >= levels.size())
      for (const Rational &bound : {level - step, level, level + step})
        addRange(facts.others, state, {bound});
    ++index;
  }
}

/// `value` scaled to rate 1, if it has a constant rate that is not zero.
std::optional<Expr> asClock(const Expr &value, const semantics::ModeFlow &flow) {
  const Expr rate = flow.rateOf(value).value_or(0);
  return rate.isZero() || rate.asRational() == nullptr ? std::nullopt : std::optional(value / rate);
}

/// A created state is a timer itself, or a deadline that the invariant compares with a clock.
std::optional<Expr> timerOf(Symbol state, const ir::Mode &mode, const semantics::ModeFlow &flow) {
  std::optional<Expr> timer = asClock(state, flow);
  mode.invariant.forEachComparison([&](const Formula &part) {
    if (!timer && part.dependsOn(state))
      timer = asClock(part.difference(), flow);
  });
  return timer;
}

/// How many timers are alive at once depends on how far apart they were started.
void addTimerDistances(std::vector<Formula> &facts, const ir::Mode &mode,
                       const semantics::Arrival &first, const std::vector<Symbol> &declared) {
  const auto isCreated = [&](const ir::Assignment &state) {
    return !ir::LocalName::isIntegerPart(state.target) &&
           !std::binary_search(declared.begin(), declared.end(), state.target.withOrder(0));
  };
  if (llvm::none_of(mode.flow, isCreated))
    return;
  const semantics::ModeFlow flow(mode);
  std::vector<Expr> clocks;
  std::vector<Expr> timers;
  for (const ir::Assignment &state : mode.flow)
    if (isCreated(state)) {
      if (const std::optional<Expr> timer = timerOf(state.target, mode, flow))
        timers.push_back(*timer);
    } else if (const std::optional<Expr> clock = asClock(state.target, flow);
               clock && clocks.size() < maxClocksCompared) {
      clocks.push_back(*clock);
    }
  for (size_t index = 0; index < timers.size(); ++index) {
    for (const Expr &clock : clocks)
      addEntryBounds(facts, timers[index] - clock, first);
    if (index > 0)
      addEntryBounds(facts, timers[index - 1] - timers[index], first);
  }
}

} // namespace

DataFacts guessDataFacts(const ir::Mode &mode, const semantics::Arrival &first,
                         const DataProfiles &profiles, const std::vector<Symbol> &declared) {
  DataFacts facts;
  for (const auto &[state, rate] : mode.flow) {
    const auto found = profiles.find(state);
    if (found == profiles.end() || !rate.isZero() || ir::lookUp(mode.fixed, state) != nullptr)
      continue;
    const DataProfile &profile = found->second;
    if (profile.isDrawn) {
      addEntryBounds(facts.premises, state, first);
      addRange(facts.premises, state, profile.values);
      for (const Formula &bound : llvm::makeArrayRef(profile.bounds).take_front(maxBoundsTried))
        addOnce(facts.premises, bound);
    } else if (profile.isCounter) {
      addCounterBounds(facts, state, profile);
    } else if (!profile.isComputed) {
      addValueSet(facts.premises, state, profile);
    }
  }
  llvm::erase_if(facts.premises, [&](const Formula &fact) {
    return !first.premise.entails(ir::assign(fact, first.values));
  });
  addTimerDistances(facts.premises, mode, first, declared);
  return facts;
}

} // namespace hydlac::passes
