#include "algebra/stop.h"
#include "ir/automaton/gaps.h"
#include "ir/automaton/labels.h"
#include "ir/budgets.h"
#include "ir/program/walk.h"
#include "passes/automaton/composition/compose.h"
#include "passes/automaton/explorer.h"
#include "passes/automaton/passes.h"
#include "semantics/resolver/resolver.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

bool hasGap(const ir::AutomatonComponent &component) {
  return llvm::any_of(component.modes, [](const ir::Mode &mode) {
    return mode.kind == ir::Mode::Kind::Unresolved;
  });
}

/// A small automaton is easiest to read with its coincidences listed.
ir::AutomatonComponent compileComponent(const ir::Program &program, const ir::Component &component,
                                        semantics::Dynamics &dynamics) {
  const auto list = [&](Listing listing) {
    return exploreComponent(program, component, dynamics, listing);
  };
  const auto isCrowded = [&] {
    size_t levels = 0;
    for (const semantics::SurfaceFamily &family : dynamics.families())
      levels += family.levels.size();
    return levels > budgets::maxSurfacesOfASmallAutomaton ||
           component.modules.size() > budgets::maxModulesOfASmallAutomaton;
  };
  std::optional<ir::AutomatonComponent> result;
  if (getenv("COMPOSE")) result = composeComponent(program, component);
  if (!result && !isCrowded())
    result = list(Listing::IfSmall);
  if (!result)
    if (result = composeComponent(program, component); result && hasGap(*result) && !getenv("COMPOSE") && false)
      result.reset();
  if (!result)
    result = list(Listing::InAnyCase);
  HYDLAC_ASSERT(result.has_value(), "listing ends with an automaton if it must");
  return std::move(*result);
}

} // namespace

ir::Automaton resolveModes(const ir::Program &program) {
  ir::Automaton automaton{
      .name = program.name, .variables = program.variables, .assertions = program.assertions};
  for (const ir::Module &module : program.modules)
    automaton.modules.push_back(ir::labelOf(module));
  const semantics::System system = semantics::makeSystem(
      program, {.maxCopies = budgets::liveCopies, .maxRecursion = budgets::recursionDepth});
  for (const ir::ComponentId id : system.components.ids())
    automaton.components.push_back(
        compileComponent(program, program.components[indexOf(id)], *system.components[id]));
  const algebra::Reprieve reprieve;
  nameModes(automaton);
  ir::listGaps(automaton);
  return automaton;
}

} // namespace hydlac::passes
