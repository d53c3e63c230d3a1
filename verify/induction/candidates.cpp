#include "verify/induction/candidates.h"

#include "algebra/number/numeric.h"
#include "ir/budgets.h"
#include "semantics/mode_property.h"
#include "verify/induction/conserved.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::verify {
namespace {

using algebra::PuncturedInterval;
using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Mode;
using ir::Symbol;

constexpr long boundBits = 64;

/// Bounds on `value` where `premise` holds: the evident ones, else by interval arithmetic.
PuncturedInterval boundsOn(const Expr &value, const algebra::Assumptions &premise) {
  PuncturedInterval span = premise.spanOf(value);
  const Expr reduced = premise.reduce(value);
  const auto isBounded = [&](Symbol symbol) {
    const PuncturedInterval own = premise.spanOf(symbol);
    return own.lower && own.upper;
  };
  if (span.lower || span.upper || !llvm::all_of(reduced.symbols(), isBounded))
    return span;
  const auto box = [&](Symbol symbol) {
    const PuncturedInterval own = premise.spanOf(symbol);
    return algebra::Bounds{own.lower->value, own.upper->value};
  };
  if (const auto bounds = algebra::encloseOver(reduced, box, boundBits)) {
    // Short numbers keep the solver quick and the invariant readable.
    const algebra::Rational slack =
        (bounds->upper - bounds->lower) / 1000 + algebra::Rational(1, 1'000'000);
    span.lower = {algebra::simplestBetween(bounds->lower - slack, bounds->lower), true};
    span.upper = {algebra::simplestBetween(bounds->upper, bounds->upper + slack), true};
  }
  return span;
}

/// `value`, which is over the symbols before an arrival, in terms of states that rest after it.
std::optional<Expr> overRestingStates(const Expr &value, const semantics::Arrival &arrival,
                                      const Mode &target) {
  std::vector<ir::Assignment> holders;
  for (const ir::Assignment &state : target.flow) {
    const Expr entry = arrival.premise.reduce(ir::assign(Expr(state.target), arrival.values));
    if (state.value.isZero() && entry.asSymbol())
      holders.push_back({entry.asSymbol(), state.target});
  }
  const Expr reduced = arrival.premise.reduce(value);
  if (llvm::all_of(reduced.symbols(), [&](Symbol symbol) { return ir::lookUp(holders, symbol); }))
    return ir::assign(reduced, holders);
  return std::nullopt;
}

} // namespace

CandidatePool::CandidatePool(const ir::AutomatonComponent &component,
                             const semantics::Property &property)
    : component_(component), property_(property) {
  for (const Formula &part : property.condition().conjuncts())
    add(part);
}

void CandidatePool::add(const Formula &candidate) {
  if (pool_.size() < budgets::candidateFacts && !candidate.isTrue() && !candidate.isFalse() &&
      !llvm::is_contained(pool_, candidate))
    pool_.push_back(candidate);
}

void CandidatePool::addSidesOf(const Expr &difference) {
  for (const Formula &side : semantics::sidesOf(difference))
    add(side);
}

void CandidatePool::addSides() {
  property_.condition().forEachComparison(
      [&](const Formula &part) { addSidesOf(part.difference()); });
  for (const ir::Jump &jump : component_.jumps)
    jump.guard.forEachComparison([&](const Formula &part) { addSidesOf(part.difference()); });
  for (const Mode &mode : component_.modes)
    for (const ir::Assignment &state : mode.flow)
      addSidesOf(state.value);
}

void CandidatePool::addStrengthened(const Mode &mode, const Expr &quantity) {
  impliedDuring(mode, property_).forEachComparison([&](const Formula &part) {
    for (const Symbol symbol : part.symbols()) {
      const Expr slope = part.difference().derivative(symbol);
      const Expr share = quantity.derivative(symbol);
      if (slope.isConstant() && !share.isZero() && semantics::ModeFlow(mode).isAtRest(share))
        add(Formula::compare(part.difference() + slope * (quantity / share - symbol),
                             part.relation()));
    }
  });
}

std::vector<Expr> CandidatePool::quantitiesOf(const Mode &mode) {
  const auto hasTime = [](const Formula &formula) {
    return llvm::is_contained(formula.symbols(), Symbol::time());
  };
  const bool usesTime =
      hasTime(property_.condition()) ||
      llvm::any_of(component_.jumps, [&](const ir::Jump &jump) { return hasTime(jump.guard); });
  std::vector<Expr> quantities = conservedQuantities(mode, usesTime);
  llvm::append_range(quantities, dissipatedQuantities(mode));
  for (const Expr &quantity : quantities)
    addStrengthened(mode, quantity);
  for (const ir::Assignment &state : mode.flow)
    if (ir::lookUp(mode.fixed, state.target) == nullptr)
      quantities.emplace_back(state.target);
  impliedDuring(mode, property_).forEachComparison([&](const Formula &part) {
    quantities.push_back(part.difference());
  });
  return quantities;
}

void CandidatePool::addBoundsAt(const semantics::Arrival &arrival, const Mode &target,
                                const std::vector<Expr> &quantities) {
  for (const Expr &quantity : quantities) {
    const Expr entry = ir::assign(quantity, arrival.values);
    if (const std::optional<Expr> value = overRestingStates(entry, arrival, target)) {
      add(Formula::compare(quantity, Relation::LessEqual, *value));
      add(Formula::compare(quantity, Relation::GreaterEqual, *value));
    }
    const PuncturedInterval span = boundsOn(entry, arrival.premise);
    if (span.lower)
      add(PuncturedInterval{span.lower, {}, {}}.formula(quantity));
    if (span.upper)
      add(PuncturedInterval{{}, span.upper, {}}.formula(quantity));
  }
}

void CandidatePool::addBounds(const semantics::InvariantSearch &search) {
  std::map<ir::ModeId, std::vector<Expr>> quantities;
  const auto visit = [&](const auto &effect) {
    const Mode &target = component_.mode(effect.target);
    const auto [entry, isNew] = quantities.try_emplace(effect.target);
    if (isNew && target.kind == Mode::Kind::Flowing)
      entry->second = quantitiesOf(target);
    if (pool_.size() < budgets::candidateFacts)
      addBoundsAt(search.arrivalBy(effect), target, entry->second);
  };
  llvm::for_each(component_.initial, visit);
  for (const ir::JumpId taken : search.jumpsTaken())
    visit(component_.jump(taken));
}

} // namespace hydlac::verify
