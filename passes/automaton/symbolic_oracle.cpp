#include "passes/automaton/symbolic_oracle.h"
#include "algebra/logic/domain.h"
#include "algebra/logic/squares.h"
#include "ir/budgets.h"
#include "semantics/guess.h"
#include <cmath>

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

bool SymbolicOracle::holds(const Formula &question) {
  bool isPolynomial = true;
  question.forEachComparison([&](const Formula &part) {
    isPolynomial = isPolynomial && algebra::isPolynomial(part.difference());
  });
  if (granted_ && isPolynomial)
    if (const Formula rest = granted_->reduce(question); rest.isTrue() || rest.isFalse())
      return rest.isTrue();
  const bool answer = case_.holds(translate(question));
  if (answer && isPolynomial && !algebra::isLinear(question))
    (granted_ ? *granted_ : granted_.emplace(noSolver_)).assume(algebra::bySquares(question));
  return answer;
}

/// `comparison`, or one of a guess if putting the state into it would take too many terms.
Formula SymbolicOracle::guessedIfTooLong(const Formula &comparison) const {
  const Expr &difference = comparison.difference();
  if (algebra::isLinear(difference) || !algebra::isPolynomial(difference))
    return comparison;
  std::vector<std::pair<Symbol, Expr>> values;
  std::unordered_map<Symbol, double> lengths;
  for (const Symbol symbol : difference.symbols()) {
    values.emplace_back(symbol, state_.read(symbol).value_or(symbol));
    lengths[symbol] = static_cast<double>(values.back().second.termCount());
  }
  double added = 0;
  for (const algebra::Product &term : difference.terms()) {
    double products = 1;
    for (const algebra::Power &power : term.powers)
      if (!power.atom.isConstant())
        products *= std::pow(lengths[power.atom.symbol()], power.exponent.toDouble());
    added += products - 1;
  }
  if (added <= static_cast<double>(budgets::termsOfAQuestion.value()))
    return comparison;
  const Formula surface = Formula::compare(difference, algebra::Relation::Equal);
  return Formula::compare(semantics::guessFor({surface}, values), comparison.relation());
}

Formula SymbolicOracle::translate(const Formula &question) const {
  const Formula asked =
      question.mapComparisons([&](const Formula &part) { return guessedIfTooLong(part); });
  const Formula result =
      algebra::substituteDefined(asked, [&](Symbol symbol) { return state_.read(symbol); });
  return filter_ ? filter_(result) : result;
}

} // namespace hydlac::passes
