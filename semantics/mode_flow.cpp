#include "semantics/mode_flow.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/simplify.h"
#include "algebra/solve/linear_search.h"
#include "semantics/local_truth.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics {

using algebra::Atom;
using algebra::Relation;
using ir::Assignment;

Formula singularitiesOf(const Expr &value) {
  std::vector<Formula> places;
  for (const algebra::Power &factor : value.denominatorFactors())
    places.push_back(Formula::compare(Expr(factor.atom), Relation::Equal));
  for (const Atom atom : value.atoms()) {
    const Atom::Kind kind = atom.kind();
    if (kind == Atom::Kind::Symbol || atom.isConstant())
      continue;
    if (kind == Atom::Kind::Floor || kind == Atom::Kind::Sign || kind == Atom::Kind::Root)
      return Formula::constant(true);
    const Expr &argument = atom.argument();
    places.push_back(singularitiesOf(argument));
    if (kind == Atom::Kind::Power)
      places.push_back(singularitiesOf(atom.exponent()));
    if (kind == Atom::Kind::Base || kind == Atom::Kind::Log || kind == Atom::Kind::Power)
      places.push_back(Formula::compare(argument, Relation::Equal));
    else if (kind == Atom::Kind::ArcSin)
      places.push_back(Formula::compare(argument * argument, Relation::Equal, 1));
  }
  return Formula::any(std::move(places));
}

ModeFlow::ModeFlow(const Mode &mode) : inputs_(mode.inputs), inputBounds_(mode.inputBounds) {
  for (const Assignment &state : mode.flow)
    rates_.emplace(state.target, state.value);
  std::vector<Formula> places;
  places.reserve(mode.flow.size());
  for (const Assignment &state : mode.flow)
    places.push_back(singularitiesInTime(state.value));
  singularities_ = Formula::any(std::move(places));
}

/// A singularity over resting symbols alone is never approached.
Formula ModeFlow::singularitiesInTime(const Expr &value) const {
  if (isAtRest(value))
    return Formula::constant(false);
  return singularitiesOf(value).mapComparisons([&](const Formula &place) {
    return isAtRest(place.difference()) ? Formula::constant(false) : place;
  });
}

ModeFlow ModeFlow::withoutSingularRates() const {
  ModeFlow result = *this;
  std::erase_if(result.rates_,
                [&](const auto &entry) { return !singularitiesInTime(entry.second).isFalse(); });
  result.singularities_ = Formula::constant(false);
  result.before_.clear();
  result.after_.clear();
  result.leftBehind_.clear();
  return result;
}

std::optional<Expr> ModeFlow::rateOfSymbol(Symbol symbol) const {
  if (symbol.kind() == Symbol::Kind::Time)
    return 1;
  if (symbol.kind() == Symbol::Kind::Parameter)
    return 0;
  const auto found = rates_.find(symbol);
  return found == rates_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Expr> ModeFlow::rateOf(const Expr &value) const {
  return algebra::lieDerivative(value, [&](Symbol symbol) { return rateOfSymbol(symbol); });
}

bool ModeFlow::isAtRest(const Expr &value) const {
  return llvm::all_of(value.symbols(), [&](Symbol symbol) {
    const auto rate = rateOfSymbol(symbol);
    return rate && rate->isZero();
  });
}

bool ModeFlow::isContinuous(const Expr &value) const {
  return !singularitiesInTime(value).isTrue() &&
         llvm::none_of(inputs_, [&](Symbol input) { return value.dependsOn(input); });
}

void ModeFlow::addSteering(const std::vector<Symbol> &symbols, std::set<std::string> &names) const {
  std::vector<Symbol> found = symbols;
  for (size_t next = 0; next < found.size(); ++next) {
    if (found[next].kind() != Symbol::Kind::Variable)
      continue;
    names.insert(found[next].name());
    for (const Symbol symbol : rateOfSymbol(found[next]).value_or(0).symbols())
      if (!llvm::is_contained(found, symbol))
        found.push_back(symbol);
  }
}

Formula ModeFlow::partAbout(const Formula &known, const std::vector<Symbol> &symbols) const {
  std::set<std::string> names;
  addSteering(symbols, names);
  return algebra::forget(known, [&](Symbol symbol) {
    return symbol.kind() == Symbol::Kind::Variable && names.count(symbol.name()) == 0 &&
           !isAtRest(symbol.withOrder(0));
  });
}

Formula ModeFlow::nearby(const Formula &comparison, bool isAfter) const {
  auto &known = isAfter ? after_ : before_;
  if (const auto found = known.find(comparison); found != known.end())
    return found->second;
  const auto isInput = [&](Symbol symbol) { return llvm::is_contained(inputs_, symbol); };
  const auto rate = [&](Symbol symbol) { return rateOfSymbol(symbol); };
  Formula result;
  if (isContinuous(comparison.difference())) {
    const LocalTruth answer = isAfter ? justAfter(comparison, rate) : justBefore(comparison, rate);
    result = answer.holds || answer.unsettled;
  }
  // An input may jump, so its value nearby has nothing to do with its value now.
  if (llvm::any_of(result.symbols(), isInput)) {
    const std::string mark = (isAfter ? "+" : "-") + std::to_string(comparison.hash());
    result = (result && algebra::closureOf(inputBounds_)).substitute([&](Symbol symbol) {
      return isInput(symbol) ? std::optional<Expr>(Symbol::auxiliary(symbol.toString() + mark))
                             : std::nullopt;
    });
  }
  return known[comparison] = result;
}

/// The strict bounds of `condition` toward which the flow does not move anywhere in it. They hold
/// at the end of a stretch too, even if derivatives tell nothing there.
Formula ModeFlow::boundsLeftBehind(const Formula &condition) const {
  if (const auto found = leftBehind_.find(condition); found != leftBehind_.end())
    return found->second;
  std::vector<Formula> bounds = condition.conjuncts();
  llvm::erase_if(bounds, [&](const Formula &bound) {
    if (bound.kind() != Formula::Kind::Compare || admits(bound.relation(), 0) ||
        !algebra::isPolynomial(bound.difference()))
      return true;
    const std::optional<Expr> rate = rateOf(bound.difference());
    if (!rate || algebra::isPolynomial(*rate))
      return true;
    const auto comesFrom = [&](Relation side) {
      return Formula::compare(bound.difference(), side) && Formula::compare(*rate, mirrored(side));
    };
    const Formula approaches = comesFrom(Relation::Greater) || comesFrom(Relation::Less);
    return algebra::decideLinearly(condition && approaches) != algebra::Truth::False;
  });
  return leftBehind_[condition] = Formula::all(std::move(bounds));
}

Formula ModeFlow::mayHoldBefore(const Formula &condition) const {
  const Formula near =
      condition.mapComparisons([&](const Formula &part) { return nearby(part, false); });
  return singularities_.isFalse() ? near : boundsLeftBehind(condition) && near;
}

Formula ModeFlow::mayHoldAfter(const Formula &condition) const {
  return condition.mapComparisons([&](const Formula &part) { return nearby(part, true); });
}

} // namespace hydlac::semantics
