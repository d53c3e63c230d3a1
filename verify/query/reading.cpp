#include "verify/query/reading.h"

#include "algebra/logic/domain.h"
#include "semantics/resolver/projection.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using ir::Formula;
using ir::Symbol;

constexpr auto itself = [](Symbol symbol) { return std::optional<ir::Expr>(symbol); };

/// Where `formula` has a solution in its unknowns; nothing if that is too hard.
std::optional<Formula> eliminate(const Formula &formula,
                                 llvm::function_ref<bool(Symbol)> isUnknown) {
  std::optional<Formula> result;
  if (algebra::succeeds([&] { result = semantics::resolver::project(formula, isUnknown); }))
    return result;
  std::vector<Symbol> rest = formula.symbols();
  bool isSmall = rest.size() <= budgets::symbolsBesideAFreeValue;
  formula.forEachComparison(
      [&](const Formula &part) { isSmall = isSmall && algebra::isPolynomial(part.difference()); });
  if (!isSmall)
    return std::nullopt;
  llvm::erase_if(rest, isUnknown);
  // The time comes last, so that its bounds are solved for.
  std::stable_partition(rest.begin(), rest.end(),
                        [](Symbol each) { return each != Symbol::elapsed(); });
  algebra::succeeds([&] {
    std::vector<Formula> cells;
    for (const algebra::Cell &cell : algebra::Region().restrictedTo(formula).cells(rest))
      cells.push_back(formulaOf(cell));
    result = Formula::any(std::move(cells));
  });
  return result;
}

Reading read(const Formula &condition, const PhaseValues &values) {
  Reading reading{condition, condition};
  const auto isUnknown = [&](Symbol symbol) { return values.isUnknown(symbol); };
  const std::vector<Symbol> symbols = condition.symbols();
  const auto first = llvm::find_if(symbols, isUnknown);
  if (first == symbols.end())
    return reading;
  reading.bounded = algebra::guarded(condition) && values.bounds();
  const std::vector<Symbol> involved = reading.bounded.symbols();
  const auto narrowed = llvm::find_if(
      involved, [&](Symbol symbol) { return isUnknown(symbol) && !values.isArbitrary(symbol); });
  if (narrowed == involved.end())
    if (const std::optional<Formula> met = eliminate(reading.bounded, isUnknown))
      return {*met, reading.bounded};
  const auto assuming = [&](bool isMet) {
    return condition.mapComparisons([&](const Formula &comparison) {
      return llvm::any_of(comparison.symbols(), isUnknown) ? Formula::constant(isMet) : comparison;
    });
  };
  reading.sure = assuming(false);
  reading.undetermined = narrowed == involved.end() ? *first : *narrowed;
  reading.possible = assuming(true);
  return reading;
}

} // namespace

Reading Reading::ofFailure(const semantics::Property &property, const PhaseValues &values) {
  return read(property.fails({values}), values);
}

Reading Reading::ofFailureOrNoValue(const semantics::Property &property,
                                    const PhaseValues &values) {
  return read(property.failsOrIsUndefined({values}), values);
}

Symbol presumedIn(const semantics::System &system, const ExactPhase &phase,
                  semantics::Influence &influence) {
  for (const ir::ComponentId id : system.components.ids())
    if (const Symbol free = influence.firstThatMatters(phase.resolution(id).presumed))
      return free;
  return {};
}

Formula failureOverVariables(const semantics::Property &property) {
  return property.fails({itself});
}

Formula failureOrNoValueOverVariables(const semantics::Property &property) {
  return property.failsOrIsUndefined({itself});
}

} // namespace hydlac::verify
