#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"

namespace hydlac::passes {
namespace {

Formula trimmed(const ir::Transition &transition, const Formula &invariant, Pruner &pruner) {
  const Formula facts = factsAbout(invariant, transition.guard.symbols());
  const bool isLoop = transition.source == transition.target && !transition.label;
  std::vector<Formula> atoms = transition.guard.conjuncts();
  for (Formula &slot : llvm::reverse(atoms)) {
    const Formula atom = std::exchange(slot, Formula());
    const Formula others = Formula::all(atoms) && facts;
    if (!pruner.isPossible(others && !atom))
      continue;
    slot = atom;
    if (!ir::hasStrictBound(atom))
      continue;
    // Closing adds no run if the bound is never met, or if there the transition does nothing.
    const Formula onBound = others && isZero(atom.difference());
    if (!pruner.isPossible(isLoop ? onBound && changesSomething(transition.assignments) : onBound))
      slot = closureOf(atom);
  }
  return Formula::all(std::move(atoms));
}

} // namespace

void trimGuards(ir::Network &network) {
  Pruner pruner;
  for (ir::Process &process : network.processes) {
    const auto lasts = [&](ir::LocationId id) {
      return process.location(id).kind == ir::Location::Kind::Lasting;
    };
    for (ir::Transition &each : process.transitions)
      if (lasts(each.source) && lasts(each.target))
        each.guard = trimmed(each, process.location(each.source).invariant, pruner);
  }
}

} // namespace hydlac::passes
