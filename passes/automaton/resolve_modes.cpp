#include "algebra/stop.h"
#include "ir/automaton/gaps.h"
#include "ir/automaton/labels.h"
#include "ir/budgets.h"
#include "passes/automaton/explorer.h"
#include "passes/automaton/passes.h"
#include "semantics/resolver/resolver.h"

namespace hydlac::passes {
ir::Automaton resolveModes(const ir::Program &program, Unrolling unrolling) {
  ir::Automaton automaton{
      .name = program.name, .variables = program.variables, .assertions = program.assertions};
  for (const ir::Module &module : program.modules)
    automaton.modules.push_back(ir::labelOf(module));
  const semantics::System system = semantics::makeSystem(
      program, {.maxCopies = budgets::liveCopies, .maxRecursion = budgets::recursionDepth});
  for (const ir::ComponentId id : system.components.ids())
    automaton.components.push_back(exploreComponent(program, program.components[indexOf(id)],
                                                    *system.components[id], unrolling));
  const algebra::Reprieve reprieve;
  nameModes(automaton);
  ir::listGaps(automaton);
  return automaton;
}

} // namespace hydlac::passes
