#include "verify/equivalence/engine.h"

#include "verify/equivalence/simulation_check.h"
#include "verify/unrolling.h"

namespace hydlac::verify {
namespace {

SimulationCheck compare(Subject &first, Subject &second) {
  SimulationCheck result = checkSimulation(first.automaton(), second.automaton());
  if (result.bisimulation)
    return result;
  const std::optional<ir::Automaton> a = unrollCounters(first);
  const std::optional<ir::Automaton> b = unrollCounters(second);
  if (!a && !b)
    return result;
  SimulationCheck again = checkSimulation(a ? *a : first.automaton(), b ? *b : second.automaton());
  return std::move(again.bisimulation ? again : result);
}

} // namespace

std::unique_ptr<Engine> makeBisimulationEngine(const Task &task) {
  if (task.query.kind != Query::Kind::Equivalence)
    return nullptr;
  return singleStep([&task]() -> StepResult {
    SimulationCheck result = compare(*task.subject, *task.other);
    if (result.bisimulation)
      return provedForAllTime(task, std::move(*result.bisimulation));
    // Within a bound, what matters is why the runs could not be compared.
    return task.isForAllTime ? nothingDecided(task, std::move(result.obstacle), {.phases = 0})
                             : nothingDecided(task, "");
  });
}

} // namespace hydlac::verify
