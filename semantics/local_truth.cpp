#include "semantics/local_truth.h"
#include "algebra/stop.h"

#include <llvm/ADT/DenseMap.h>

#include <algorithm>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics {
namespace {

using algebra::Asking;
using algebra::Expr;
using algebra::Formula;
using algebra::LieChain;
using algebra::LieReach;
using algebra::RateOf;
using algebra::Relation;
using algebra::Symbol;
using algebra::Truth;

/// A chain that took less counted work is made anew as quickly as it is looked up.
constexpr size_t leastWorkKept = 8;

/// The sign of the time.
enum class Direction : int8_t { Before = -1, After = 1 };

LocalTruth nearComparison(const Formula &comparison, RateOf rateOf, Direction direction,
                          LieReach reach) {
  const auto derive = [&](const Expr &member) {
    const std::optional<Expr> rate = algebra::lieDerivative(member, rateOf);
    return rate && direction == Direction::Before ? -*rate : rate;
  };
  const LieChain chain = LieChain::reduced(comparison.difference(), derive, reach);
  return {chain.justAfter(comparison.relation()), chain.unsettled()};
}

LocalTruth near(const Formula &condition,
                llvm::function_ref<LocalTruth(const Formula &)> ofComparison) {
  if (condition.kind() == Formula::Kind::Compare)
    return ofComparison(condition);
  llvm::SmallDenseMap<const Formula *, LocalTruth, 8> known;
  bool isSettled = true;
  const auto localTruthOf = [&](const Formula &comparison) -> const LocalTruth & {
    const auto [entry, isNew] = known.try_emplace(&comparison);
    if (isNew)
      entry->second = ofComparison(comparison);
    isSettled = isSettled && entry->second.unsettled.isFalse();
    return entry->second;
  };
  const Formula must = condition.mapComparisons(
      [&](const Formula &comparison) { return localTruthOf(comparison).holds; });
  if (isSettled)
    return {must};
  const Formula may = condition.mapComparisons([&](const Formula &comparison) {
    const LocalTruth &truth = localTruthOf(comparison);
    return truth.holds || truth.unsettled;
  });
  return {must, must == may ? Formula::constant(false) : may && !must};
}

void addTriggers(const Formula &condition, llvm::function_ref<bool(const Expr &)> staysZero,
                 std::vector<Expr> &found) {
  const auto add = [&](const Formula &comparison) {
    if (std::find(found.begin(), found.end(), comparison.difference()) == found.end())
      found.push_back(comparison.difference());
  };
  if (condition.kind() == Formula::Kind::Or) {
    for (const Formula &part : condition.parts())
      addTriggers(part, staysZero, found);
    return;
  }
  const auto isPassingEquation = [&](const Formula &part) {
    return part.isEquation() && !staysZero(part.difference());
  };
  for (const Formula &part : condition.parts())
    if (isPassingEquation(part) ||
        (part.kind() == Formula::Kind::Or &&
         std::all_of(part.parts().begin(), part.parts().end(), isPassingEquation)))
      return part.forEachComparison(add);
  condition.forEachComparison(add);
}

} // namespace

LocalTruth justAfter(const Formula &condition, RateOf rateOf) {
  return near(condition, [&](const Formula &comparison) {
    return nearComparison(comparison, rateOf, Direction::After, LieReach::Brief);
  });
}

LocalTruth justBefore(const Formula &condition, RateOf rateOf) {
  return near(condition, [&](const Formula &comparison) {
    return nearComparison(comparison, rateOf, Direction::Before, LieReach::Brief);
  });
}

LocalTruth LocalTruthCache::justAfter(const Formula &condition, RateOf rateOf, LieReach reach) {
  return near(condition, [&](const Formula &comparison) {
    return lookUp(after_, comparison, rateOf, reach, [&](RateOf recorded) {
      return nearComparison(comparison, recorded, Direction::After, reach);
    });
  });
}

LocalTruth LocalTruthCache::justBefore(const Formula &condition, RateOf rateOf, LieReach reach) {
  return near(condition, [&](const Formula &comparison) {
    return lookUp(before_, comparison, rateOf, reach, [&](RateOf recorded) {
      return nearComparison(comparison, recorded, Direction::Before, reach);
    });
  });
}

LocalTruth LocalTruthCache::lookUp(Table &table, const Formula &comparison, RateOf rateOf,
                                   LieReach reach, llvm::function_ref<LocalTruth(RateOf)> compute) {
  Entry fresh{reach};
  const auto recorded = [&](Symbol symbol) {
    for (const auto &[known, rate] : fresh.rates)
      if (known == symbol)
        return rate;
    return fresh.rates.emplace_back(symbol, rateOf(symbol)).second;
  };
  // Up to the first rate that differs, an entry has read what this chain would read.
  const auto isSame = [&](const auto &read) { return recorded(read.first) == read.second; };
  if (const auto known = table.find(comparison); known != table.end())
    for (const Entry &entry : known->second)
      if (entry.reach == reach && llvm::all_of(entry.rates, isSame))
        return entry.truth;
  const size_t start = algebra::countedWork();
  fresh.truth = compute(recorded);
  // Only a compiler takes brief chains, and it meets each of them again and again.
  if (reach == LieReach::Brief || algebra::countedWork() - start >= leastWorkKept)
    table[comparison].push_back(fresh);
  return fresh.truth;
}

Truth truthJustAfter(const Formula &condition, const Expr &time, algebra::Decider &decider,
                     Asking asking) {
  return condition.truth([&](const Formula &comparison) {
    const Relation relation = comparison.relation();
    const Asking own = relation == mirrored(relation) ? asking : Asking::Sign;
    return truthOf(relation, followLieChain(comparison.difference(), time, decider, own).signs);
  });
}

bool holdsJustAfter(const Formula &condition, const Expr &time, algebra::Decider &decider) {
  const Truth truth = truthJustAfter(condition, time, decider, Asking::Sign);
  if (truth == Truth::Unknown)
    throw algebra::Undecided(algebra::Undecided::Cause::Sign,
                             "cannot tell on which side of a surface a flow goes on");
  return truth == Truth::True;
}

std::vector<Expr> triggersOf(const Formula &condition, bool holds,
                             llvm::function_ref<bool(const Expr &)> staysZero) {
  std::vector<Expr> found;
  addTriggers(holds ? !condition : condition, staysZero, found);
  return found;
}

} // namespace hydlac::semantics
