#include "verify/induction/engine.h"

#include "verify/induction/induction.h"

namespace hydlac::verify {

std::unique_ptr<Engine> makeInductionEngine(const Task &task) {
  if (!task.isForAllTime || task.query.kind != Query::Kind::Check)
    return nullptr;
  return singleStep([&task]() -> StepResult {
    Induction result = proveByInduction(task.subject->automaton(), task.query.condition);
    if (!result.invariant)
      return nothingDecided(task, std::move(result.obstacle), {.phases = 0});
    return provedForAllTime(task, std::move(*result.invariant), std::move(result.warnings));
  });
}

} // namespace hydlac::verify
