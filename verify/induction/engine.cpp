#include "verify/induction/engine.h"

#include "ir/automaton/gaps.h"
#include "semantics/influence.h"
#include "verify/induction/induction.h"

namespace hydlac::verify {

std::unique_ptr<Engine> makeInductionEngine(const Task &task) {
  if (!task.isForAllTime || task.query.kind != Query::Kind::Check)
    return nullptr;
  return singleStep([&task]() -> StepResult {
    const ir::Automaton &automaton = task.subject->automaton();
    semantics::Influence influence(*task.subject->system().program, task.query.condition);
    if (const ir::Symbol free = influence.firstThatMatters(ir::presumedVariables(automaton)))
      return nothingDecided(task, ir::describePresumption(free), {.phases = 0});
    Induction result = proveByInduction(automaton, task.query.condition);
    if (!result.invariant)
      return nothingDecided(task, std::move(result.obstacle), {.phases = 0});
    return provedForAllTime(task, std::move(*result.invariant), std::move(result.warnings));
  });
}

} // namespace hydlac::verify
