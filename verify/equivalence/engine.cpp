#include "verify/equivalence/engine.h"

#include "ir/automaton/gaps.h"
#include "verify/equivalence/simulation_check.h"

namespace hydlac::verify {

std::unique_ptr<Engine> makeBisimulationEngine(const Task &task) {
  if (task.query.kind != Query::Kind::Equivalence)
    return nullptr;
  return singleStep([&task]() -> StepResult {
    const ir::Automaton &first = task.subject->automaton();
    SimulationCheck result = checkSimulation(first, task.other->automaton());
    for (const ir::Automaton *automaton : {&first, &task.other->automaton()})
      if (const std::vector<ir::Symbol> free = ir::presumedVariables(*automaton); !free.empty())
        result = {.obstacle = ir::describePresumption(free.front())};
      else if (ir::mayHaveSpuriousRuns(*automaton))
        result = {.obstacle = ir::spuriousRuns};
    if (result.bisimulation)
      return provedForAllTime(task, std::move(*result.bisimulation));
    // Within a bound, what matters is why the runs could not be compared.
    return task.isForAllTime ? nothingDecided(task, std::move(result.obstacle), {.phases = 0})
                             : nothingDecided(task, "");
  });
}

} // namespace hydlac::verify
