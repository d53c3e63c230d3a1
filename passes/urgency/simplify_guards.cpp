#include "passes/urgency/conditions.h"
#include "passes/urgency/may_automaton.h"

namespace hydlac::backends {
namespace {

Formula simplified(const Edge &edge, const Formula &invariant, Pruner &pruner) {
  const Formula facts = factsAbout(invariant, edge.guard.symbols());
  const bool isLoop = edge.source == edge.target && edge.label.empty();
  std::vector<Formula> atoms = edge.guard.conjuncts();
  for (Formula &slot : llvm::reverse(atoms)) {
    const Formula atom = std::exchange(slot, Formula());
    const Formula others = Formula::all(atoms) && facts;
    if (!pruner.isPossible(others && !atom))
      continue;
    slot = atom;
    if (!isStrict(atom))
      continue;
    // Closing adds no run if the bound is never met, or if there the edge does nothing.
    const Formula onBound = others && isZero(atom.difference());
    if (!pruner.isPossible(isLoop ? onBound && changesSomething(edge.reset) : onBound))
      slot = closureOf(atom);
  }
  return Formula::all(std::move(atoms));
}

} // namespace

void simplifyGuards(MayAutomaton &model) {
  Pruner pruner;
  const auto lasts = [](const Location &location) {
    return location.kind == Location::Kind::Lasting;
  };
  for (Part &part : model.parts)
    for (Edge &edge : part.edges)
      if (lasts(part.locations[edge.source]) && lasts(part.locations[edge.target]))
        edge.guard = simplified(edge, part.locations[edge.source].invariant, pruner);
}

} // namespace hydlac::backends
