#include "verify/equivalence/open_values.h"

#include "algebra/logic/domain.h"
#include "verify/equivalence/compared.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace hydlac::verify {
namespace {

using ir::Expr;
using ir::Formula;
using ir::Symbol;

std::optional<Expr> exactValue(const PhaseValues &phase, Symbol variable) {
  for (const ir::Binding &binding : phase.bindings)
    if (binding.variable == variable)
      return binding.value.exact;
  return std::nullopt;
}

bool isOpen(const PhaseValues &phase, Symbol variable) {
  return llvm::is_contained(phase.open.variables, variable) && !exactValue(phase, variable);
}

std::set<Symbol> requiredVariables(const PhaseValues &phase, bool isAtTimeZero) {
  std::set<Symbol> variables(phase.open.variables.begin(), phase.open.variables.end());
  for (const ir::Binding &binding : phase.bindings)
    variables.insert(binding.variable);
  std::erase_if(variables, [&](Symbol each) { return !mustBeInBoth(each, isAtTimeZero); });
  return variables;
}

} // namespace

Symbol loneVariable(const PhaseValues &a, const PhaseValues &b, bool isAtTimeZero) {
  const std::set<Symbol> first = requiredVariables(a, isAtTimeZero);
  const std::set<Symbol> second = requiredVariables(b, isAtTimeZero);
  std::vector<Symbol> lone;
  std::set_symmetric_difference(first.begin(), first.end(), second.begin(), second.end(),
                                std::back_inserter(lone));
  return lone.empty() ? Symbol() : lone.front();
}

Excess excessOf(const PhaseValues &own, const PhaseValues &other) {
  std::vector<Formula> needs;
  for (const Symbol variable : own.open.variables)
    if (const std::optional<Expr> value = exactValue(other, variable);
        value && isCompared(variable))
      needs.push_back(Formula::compare(variable, algebra::Relation::Equal, *value));
  const auto isShared = [&](Symbol symbol) {
    return symbol.kind() == Symbol::Kind::Variable && isCompared(symbol) &&
           (isOpen(own, symbol) || exactValue(own, symbol));
  };
  const auto isOthersAlone = [&](Symbol symbol) {
    return symbol.kind() != Symbol::Kind::Parameter && symbol != Symbol::time() &&
           !isShared(symbol);
  };
  Excess excess;
  // The other phase has a solution, so what it says of its own unknowns alone asks for nothing.
  if (llvm::any_of(other.open.constraint.symbols(), isShared)) {
    llvm::append_range(needs, other.open.constraint.conjuncts());
    excess.isExact = llvm::none_of(other.open.constraint.symbols(), isOthersAlone);
  }
  const auto ownValue = [&](Symbol symbol) { return exactValue(own, symbol); };
  const std::vector<Formula> granted = own.open.constraint.substitute(ownValue).conjuncts();
  std::vector<Formula> open;
  for (const Formula &need : needs) {
    Formula asked = algebra::substituteDefined(need, ownValue);
    if (asked.isTrue() || llvm::is_contained(granted, asked))
      continue;
    open.push_back(algebra::guarded(asked));
    for (const Symbol symbol : need.symbols())
      if (!excess.variable || isShared(symbol))
        excess.variable = symbol;
  }
  excess.condition = Formula::all(granted) && !Formula::all(std::move(open));
  return excess;
}

} // namespace hydlac::verify
