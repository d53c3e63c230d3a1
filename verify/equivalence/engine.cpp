#include "verify/equivalence/engine.h"

#include "verify/equivalence/simulation_check.h"

namespace hydlac::verify {

std::unique_ptr<Engine> makeBisimulationEngine(const Task &task) {
  if (task.query.kind != Query::Kind::Equivalence)
    return nullptr;
  return singleStep([&task]() -> StepResult {
    SimulationCheck result = checkSimulation(task.subject->automaton(), task.other->automaton());
    if (result.bisimulation)
      return provedForAllTime(task, std::move(*result.bisimulation));
    // Within a bound, what matters is why the runs could not be compared.
    return task.isForAllTime ? nothingDecided(task, std::move(result.obstacle), {.phases = 0})
                             : nothingDecided(task, "");
  });
}

} // namespace hydlac::verify
