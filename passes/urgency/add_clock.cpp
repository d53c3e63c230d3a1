#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"

namespace hydlac::passes {

void addClock(ir::Network &network) {
  const auto fixesSomething = [](const ir::StatePredicate &states) {
    return llvm::any_of(states.condition.conjuncts(), [](const Formula &each) {
      return each.relation() == Relation::Equal && each.symbols().size() == 1;
    });
  };
  if (!llvm::is_contained(ir::freeVariablesOf(network), Symbol::time()) &&
      llvm::all_of(network.initial, fixesSomething))
    return;
  ir::Process &plant = network.processes.front();
  plant.variables.push_back(Symbol::time());
  for (ir::Location &location : plant.locations)
    location.flow.push_back({Symbol::time(), 1});
  for (ir::StatePredicate &states : network.initial)
    states.condition = states.condition && isZero(Symbol::time());
}

} // namespace hydlac::passes
