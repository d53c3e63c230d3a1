#include "algebra/logic/piecewise.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"

namespace hydlac::passes {
namespace {

bool isPolynomial(const Formula &condition) {
  bool result = true;
  condition.forEachComparison(
      [&](const Formula &each) { result = result && ir::totalDegreeOf(each.difference()); });
  return result;
}

/// Conjunctions whose union is `conjunction`, all polynomial; else `conjunction` alone.
std::vector<Formula> polynomialPieces(const Formula &conjunction, Pruner &pruner) {
  if (isPolynomial(conjunction))
    return {conjunction};
  std::vector<Formula> polynomial;
  std::vector<Formula> others;
  for (const Formula &each : conjunction.conjuncts())
    (isPolynomial(each) ? polynomial : others).push_back(each);
  const Formula context = Formula::all(std::move(polynomial));
  algebra::Refuter refuter(0, SIZE_MAX);
  const Formula reduced = algebra::Assumptions(refuter).with(context).reduce(Formula::all(others));
  const Formula cases = context && byCases(reduced);
  if (!isPolynomial(cases) || pieceCount(cases) > manyPieces)
    return {conjunction};
  return pruner.disjuncts(cases);
}

/// `transition` for each sign of what stands in an absolute value that it assigns.
void addByKinks(const ir::Transition &transition, std::vector<ir::Transition> &cases) {
  for (const ir::Assignment &assignment : transition.assignments) {
    for (const algebra::Break &kink : algebra::breaksOf(assignment.value)) {
      if (kink.isStep() || cases.size() > manyPieces)
        continue;
      for (const int side : {1, -1}) {
        ir::Transition piece = transition;
        piece.guard = piece.guard && Formula::compare(kink.inside * side, Relation::GreaterEqual);
        for (ir::Assignment &each : piece.assignments)
          each.value = kink.replaceIn(each.value, kink.inside * side);
        if (!piece.guard.isFalse())
          addByKinks(piece, cases);
      }
      return;
    }
  }
  cases.push_back(transition);
}

} // namespace

void makeGuardsPolynomial(ir::Network &network, Pruner &pruner) {
  for (const ir::StatePredicate &states : std::exchange(network.forbidden, {}))
    for (const Formula &piece : polynomialPieces(states.condition, pruner))
      network.forbidden.push_back({states.locations, piece});
  // In a network, a label that lost its last transition in one process would no longer block.
  if (!network.isFlat())
    return;
  for (const ir::Transition &whole : std::exchange(network.flat().transitions, {})) {
    std::vector<ir::Transition> cases;
    addByKinks(whole, cases);
    for (ir::Transition &transition : cases) {
      for (const Formula &piece : polynomialPieces(transition.guard, pruner)) {
        transition.guard = piece;
        network.flat().transitions.push_back(transition);
      }
    }
  }
}

} // namespace hydlac::passes
