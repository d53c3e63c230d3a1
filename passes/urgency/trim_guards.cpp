#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"

namespace hydlac::passes {
namespace {

Formula trimmed(const ir::Transition &transition, const Facts &invariant, Pruner &pruner) {
  const Formula facts = invariant.about(transition.guard.symbols());
  const bool isLoop = transition.source == transition.target && !transition.label;
  std::vector<Formula> atoms = transition.guard.conjuncts();
  for (Formula &slot : llvm::reverse(atoms)) {
    // An equation says where the transition is taken, which a reader looks for first.
    if (slot.relation() == Relation::Equal)
      continue;
    const Formula atom = std::exchange(slot, Formula());
    const Formula others = Formula::all(atoms) && facts;
    const bool isRelated = mentionsAny(atom.symbols(), others.symbols());
    if (isRelated && !pruner.seemsPossible(others && !atom))
      continue;
    slot = atom;
    if (!ir::hasStrictBound(atom) || !(isRelated || isLoop))
      continue;
    // Closing adds no run if the bound is never met, or if there the transition does nothing.
    const Formula onBound = others && isZero(atom.difference());
    const auto changes = [&](const ir::Assignment &each) {
      return pruner.seemsPossible(onBound && changesSomething({each}));
    };
    if (isLoop ? llvm::none_of(transition.assignments, changes) : !pruner.seemsPossible(onBound))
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
    std::vector<Facts> invariants;
    invariants.reserve(process.locations.size());
    for (const ir::Location &location : process.locations)
      invariants.emplace_back(location.invariant);
    for (ir::Transition &each : process.transitions)
      if (lasts(each.source) && lasts(each.target))
        each.guard = trimmed(each, invariants[indexOf(each.source)], pruner);
  }
}

} // namespace hydlac::passes
