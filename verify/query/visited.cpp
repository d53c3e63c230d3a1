#include "verify/query/visited.h"
#include "ir/budgets.h"

#include <llvm/ADT/Hashing.h>

namespace hydlac::verify {

bool Visited::isNew(const ExactPhase &phase) {
  if (phase.isInstant || !phase.duration)
    return true;
  State state{phase.number,
              phase.ending,
              phase.region.formula(),
              phase.parameters,
              {phase.start, *phase.duration},
              {},
              phase.dropped()};
  for (const ir::Binding &binding : phase.closedForms()) {
    if (!binding.value.exact)
      return true;
    state.symbols.push_back(binding.variable);
    state.values.push_back(*binding.value.exact);
  }
  for (const ir::ComponentId component : components_) {
    // Bounds that read the state are in no binding.
    if (!phase.resolution(component).open.empty())
      return true;
    state.histories.push_back(phase.resolution(component).history);
  }

  llvm::hash_code hash = llvm::hash_combine(state.number, state.region.hash());
  for (const ir::Expr &value : state.values)
    hash = llvm::hash_combine(hash, value.hash());
  for (auto [at, end] = states_.equal_range(hash); at != end; ++at)
    if (at->second == state)
      return false;
  // Forgetting costs only time, and the latest states are the likeliest to come again.
  storedValues_ += state.values.size();
  if (storedValues_ > budgets::maxStoredValues) {
    states_.clear();
    storedValues_ = 0;
  }
  states_.emplace(hash, std::move(state));
  return true;
}

} // namespace hydlac::verify
