#include "passes/automaton/symbolic_oracle.h"
#include "algebra/logic/domain.h"

namespace hydlac::passes {

using ir::Expr;
using ir::Formula;
using ir::Symbol;

const Expr *SymbolicState::valueOf(semantics::Slot slot) const {
  const std::optional<Expr> &value = values_.lookup(slot);
  return value ? &*value : nullptr;
}

std::optional<Expr> SymbolicState::choiceFor(Symbol symbol) const {
  return Symbol::parameter(symbol.name(), symbol.order(), phase_);
}

std::optional<Expr> SymbolicState::read(Symbol symbol) const {
  if (symbol.kind() == Symbol::Kind::Time)
    return time_;
  if (symbol.kind() != Symbol::Kind::Variable && symbol.kind() != Symbol::Kind::LeftLimit)
    return std::nullopt;
  const std::optional<semantics::Slot> slot = dynamics_->slotOf(symbol);
  const Expr *value = slot ? valueOf(*slot) : nullptr;
  return value == nullptr ? choiceFor(symbol) : *value;
}

SymbolicState SymbolicState::at(const semantics::Instant &instant) const {
  semantics::Valuation values = instant.values;
  for (std::optional<Expr> &value : values)
    if (value)
      value = evaluateAtInstant(*value);
  return {*dynamics_, std::move(values), time_, phase_};
}

Formula SymbolicOracle::translate(const Formula &question) const {
  const Formula result =
      algebra::substituteDefined(question, [&](Symbol symbol) { return state_.read(symbol); });
  return filter_ ? filter_(result) : result;
}

} // namespace hydlac::passes
