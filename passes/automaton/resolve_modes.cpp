#include "algebra/stop.h"
#include "ir/automaton/gaps.h"
#include "ir/automaton/labels.h"
#include "ir/budgets.h"
#include "passes/automaton/composition/compose.h"
#include "passes/automaton/explorer.h"
#include "passes/automaton/passes.h"
#include "semantics/resolver/resolver.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using Result = std::optional<ir::AutomatonComponent>;

long countModes(const ir::AutomatonComponent &component, ir::Mode::Kind kind) {
  return llvm::count_if(component.modes, [&](const ir::Mode &mode) { return mode.kind == kind; });
}

bool isLarge(const ir::Component &component, const semantics::Dynamics &dynamics) {
  size_t levels = 0;
  for (const semantics::SurfaceFamily &family : dynamics.families())
    levels += family.levels.size();
  return levels > budgets::maxSurfacesOfASmallAutomaton ||
         component.modules.size() > budgets::maxModulesOfASmallAutomaton;
}

/// After a stop request it is left to the listing to say that nothing was explored.
Result compose(const ir::Program &program, const ir::Component &component, Form form) try {
  const size_t modes = form == Form::ForAnalysis ? budgets::modes : budgets::maxSwitchedModes;
  return composeComponent(program, component, {modes, form != Form::Composed});
} catch (const algebra::Stopped &) {
  return std::nullopt;
}

ir::AutomatonComponent compileComponent(const ir::Program &program, const ir::Component &component,
                                        semantics::Dynamics &dynamics, Form form) {
  const bool mayBeSmall = form != Form::Composed && !isLarge(component, dynamics);
  if (form != Form::Listed && mayBeSmall)
    if (Result small = exploreComponent(program, component, dynamics, Listing::IfSmall))
      return std::move(*small);
  Result composed = form == Form::Listed ? std::nullopt : compose(program, component, form);
  if (composed && (form != Form::ForAnalysis || !mayBeSmall ||
                   countModes(*composed, ir::Mode::Kind::Flowing) == 1))
    return std::move(*composed);
  Result listed = exploreComponent(program, component, dynamics,
                                   composed ? Listing::IfWhole : Listing::InAnyCase);
  HYDLAC_ASSERT(listed || composed, "listing ends with an automaton if it must");
  return std::move(listed ? *listed : *composed);
}

} // namespace

ir::Automaton resolveModes(const ir::Program &program, Form form) {
  ir::Automaton automaton{
      .name = program.name, .variables = program.variables, .assertions = program.assertions};
  automaton.comparisons = program.comparisons;
  for (const ir::Module &module : program.modules)
    automaton.modules.push_back(ir::labelOf(module));
  const semantics::System system = semantics::makeSystem(
      program, {.maxCopies = budgets::liveCopies, .maxRecursion = budgets::recursionDepth});
  for (const ir::ComponentId id : system.components.ids())
    automaton.components.push_back(
        compileComponent(program, program.components[indexOf(id)], *system.components[id], form));
  const algebra::Reprieve reprieve;
  nameModes(automaton);
  ir::listGaps(automaton);
  return automaton;
}

} // namespace hydlac::passes
