#include "verify/induction/zeno_tail.h"

#include "verify/induction/conserved.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Jump;
using ir::JumpId;
using ir::Mode;
using ir::ModeId;
using ir::Symbol;
using semantics::Arrival;
using semantics::singularitiesOf;

/// A value of at most this size is bounded. Any positive number would do.
constexpr long vast = 1'000'000'000;

} // namespace

Tail::Tail(const semantics::InvariantSearch &search, const std::vector<JumpId> &jumps,
           algebra::Refuter &refuter)
    : search_(search), component_(search.component()), refuter_(refuter) {
  for (const JumpId id : jumps) {
    modes_.insert(component_.jump(id).source);
    for (const ir::Assignment &reset : component_.jump(id).reset)
      resetBy_[reset.target].push_back(id);
  }
  for (const Symbol state : llvm::make_first_range(resetBy_))
    varying_.insert(state);
  for (const ModeId id : modes_) {
    const Mode &mode = component_.mode(id);
    varying_.insert(mode.inputs.begin(), mode.inputs.end());
    for (const ir::Assignment &state : mode.flow)
      if (!state.value.isZero())
        varying_.insert(state.target);
  }
}

std::vector<Symbol> Tail::varyingIn(const Expr &value) const {
  std::vector<Symbol> symbols = value.symbols();
  llvm::erase_if(symbols, [&](Symbol symbol) {
    return symbol.kind() == Symbol::Kind::Variable && varying_.count(symbol) == 0;
  });
  return symbols;
}

const Arrival &Tail::arrivalBy(JumpId id) const {
  auto found = arrivals_.find(id);
  if (found == arrivals_.end()) {
    const Jump &jump = component_.jump(id);
    Arrival arrival{
        algebra::Assumptions(refuter_).with(search_.premiseOf(jump)),
        ir::entryValues(&component_.mode(jump.source), jump, component_.mode(jump.target))};
    found = arrivals_.emplace(id, std::move(arrival)).first;
  }
  return found->second;
}

std::span<const JumpId> Tail::jumpsResetting(Symbol state) const {
  const auto found = resetBy_.find(state);
  return found == resetBy_.end() ? std::span<const JumpId>() : found->second;
}

std::optional<std::vector<Symbol>> Tail::steeringOf(const Expr &value) const {
  std::vector<Symbol> steering = varyingIn(value);
  for (size_t next = 0; next < steering.size(); ++next) {
    const auto rateIn = [&](ModeId id) { return search_.flowIn(id).rateOf(steering[next]); };
    const std::optional<Expr> rate = rateIn(*modes_.begin());
    if (!rate || llvm::any_of(modes_, [&](ModeId id) { return rateIn(id) != rate; }))
      return std::nullopt;
    addVarying(*rate, steering);
  }
  return steering;
}

bool Tail::isAffine(const Expr &rate, llvm::function_ref<bool(Symbol)> isCoefficient) const {
  return llvm::all_of(varyingIn(rate), [&](Symbol symbol) {
    return isCoefficient(symbol) || llvm::all_of(varyingIn(rate.derivative(symbol)), isCoefficient);
  });
}

bool Tail::isFixed(const Arrival &arrival, const Expr &gap) const {
  return varyingIn(gap).empty() || varyingIn(arrival.premise.reduce(gap)).empty();
}

bool Tail::isFixedByEnergy(const Arrival &arrival, const Expr &gap) const {
  const std::vector<Symbol> open = varyingIn(arrival.premise.reduce(gap));
  if (open.size() != 1)
    return false;
  return llvm::any_of(energiesOf(open.front()), [&](const Expr &energy) {
    const Expr level = arrival.premise.reduce(ir::assign(energy, arrival.values));
    if (varyingIn(level) != open)
      return false;
    const std::optional<std::vector<Expr>> coefficients = level.coefficientsIn(open.front());
    return coefficients && coefficients->back().isConstant() && isConserved(energy);
  });
}

bool Tail::staysBounded(Symbol state) const {
  const auto [known, isNew] = isBounded_.emplace(state, false);
  if (!isNew)
    return known->second;
  const auto isConfined = [&](Symbol symbol) {
    return llvm::all_of(modes_, [&](ModeId id) { return isConfinedIn(id, symbol); });
  };
  std::vector<Symbol> steering{state};
  for (size_t next = 0; next < steering.size(); ++next) {
    const Symbol symbol = steering[next];
    if (isConfined(symbol))
      continue;
    for (const ModeId id : modes_) {
      const std::optional<Expr> rate = search_.flowIn(id).rateOf(symbol);
      if (!rate || !isAffine(*rate, isConfined) || !isSmoothIn(id, *rate))
        return false;
      addVarying(*rate, steering);
    }
    for (const JumpId id : jumpsResetting(symbol))
      if (!isNotAmplified(symbol, id, steering))
        return false;
  }
  return known->second = true;
}

bool Tail::hasBoundedRate(const Expr &value, ModeId id) const {
  const std::optional<Expr> rate = search_.flowIn(id).rateOf(value);
  if (!rate)
    return false;
  const auto isBounded = [&](Symbol symbol) {
    return isConfinedIn(id, symbol) || staysBounded(symbol);
  };
  const std::vector<Symbol> varying = varyingIn(*rate);
  return varying.empty() || isConfinedIn(id, *rate) ||
         (llvm::all_of(varying, isBounded) && isSmoothIn(id, *rate));
}

void Tail::addVarying(const Expr &value, std::vector<Symbol> &symbols) const {
  for (const Symbol symbol : varyingIn(value))
    if (!llvm::is_contained(symbols, symbol))
      symbols.push_back(symbol);
}

algebra::PuncturedInterval Tail::spanIn(ModeId id, const Expr &value) const {
  auto found = insides_.find(id);
  if (found == insides_.end()) {
    const Formula known = search_.allKnownOf(id) && component_.mode(id).inputBounds;
    found = insides_.emplace(id, algebra::Assumptions(refuter_).with(known)).first;
  }
  return found->second.spanOf(value);
}

bool Tail::isConfinedIn(ModeId id, const Expr &value) const {
  const algebra::PuncturedInterval span = spanIn(id, value);
  return value.asSymbol() == Symbol::time() || (span.lower && span.upper);
}

bool Tail::isSmoothIn(ModeId id, const Expr &value) const {
  Formula singular = singularitiesOf(value);
  if (singular.isFalse())
    return true;
  for (const Symbol symbol : value.symbols()) {
    const algebra::PuncturedInterval span = spanIn(id, symbol);
    if (span.lower)
      singular = singular && Formula::compare(symbol, Relation::GreaterEqual, span.lower->value);
    if (span.upper)
      singular = singular && Formula::compare(symbol, Relation::LessEqual, span.upper->value);
  }
  return refuter_.refutes(singular);
}

bool Tail::isNotAmplified(Symbol state, JumpId id, std::vector<Symbol> &sources) const {
  const Arrival &arrival = arrivalBy(id);
  const Expr value = ir::assign(Expr(state), arrival.values);
  if (isFixed(arrival, value))
    return true;
  const auto exceeds = [&](const Expr &bound) {
    return Formula::compare(value, Relation::Greater, bound);
  };
  const auto fallsBelow = [&](const Expr &bound) {
    return Formula::compare(value, Relation::Less, bound);
  };
  Formula above = exceeds(vast);
  Formula below = fallsBelow(-vast);
  for (const Symbol old : varyingIn(value))
    if (old.kind() == Symbol::Kind::Variable) {
      addVarying(old, sources);
      above = above && exceeds(old) && exceeds(-Expr(old));
      below = below && fallsBelow(old) && fallsBelow(-Expr(old));
    }
  return !arrival.premise.allows(above) && !arrival.premise.allows(below);
}

const std::vector<Expr> &Tail::energiesOf(Symbol state) const {
  const auto [known, isNew] = energies_.try_emplace(state);
  if (isNew) {
    // With other bodies beside it, the energy of one would be hidden in a sum.
    Mode part = component_.mode(*modes_.begin());
    std::set<std::string> names;
    search_.flowIn(*modes_.begin()).addSteering({state}, names);
    for (const ir::Assignment &other : part.flow)
      if (other.value.asSymbol() == state)
        names.insert(other.target.name());
    llvm::erase_if(part.flow,
                   [&](const ir::Assignment &each) { return !names.contains(each.target.name()); });
    known->second = conservedQuantities(part, false);
  }
  return known->second;
}

bool Tail::isConserved(const Expr &quantity) const {
  const auto isKeptIn = [&](ModeId id) { return search_.flowIn(id).rateOf(quantity) == Expr(); };
  const auto isKeptBy = [&](JumpId id) {
    const Arrival &arrival = arrivalBy(id);
    return arrival.premise.reduce(ir::assign(quantity, arrival.values) - quantity).isZero();
  };
  return llvm::all_of(modes_, isKeptIn) && llvm::all_of(quantity.symbols(), [&](Symbol state) {
           return llvm::all_of(jumpsResetting(state), isKeptBy);
         });
}

} // namespace hydlac::verify
