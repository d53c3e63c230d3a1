#include "verify/induction/engine.h"

#include "ir/automaton/gaps.h"
#include "semantics/influence.h"
#include "verify/induction/induction.h"
#include "verify/unrolling.h"

namespace hydlac::verify {
namespace {

Induction proveOn(const ir::Automaton &automaton, const Task &task) {
  semantics::Influence influence(*task.subject->system().program, task.query.condition);
  if (const ir::Symbol free = influence.firstThatMatters(ir::presumedVariables(automaton)))
    return {.obstacle = ir::describePresumption(free)};
  return proveByInduction(automaton, task.query.condition);
}

} // namespace

std::unique_ptr<Engine> makeInductionEngine(const Task &task) {
  if (!task.isForAllTime || task.query.kind != Query::Kind::Check)
    return nullptr;
  return singleStep([&task]() -> StepResult {
    Induction result = proveOn(task.subject->automaton(), task);
    if (const auto unrolled = result.invariant ? std::nullopt : unrollCounters(*task.subject))
      if (Induction second = proveOn(*unrolled, task); second.invariant)
        result = std::move(second);
    if (!result.invariant)
      return nothingDecided(task, std::move(result.obstacle), {.phases = 0});
    return provedForAllTime(task, std::move(*result.invariant), std::move(result.warnings));
  });
}

} // namespace hydlac::verify
