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

long countFlowing(const ir::AutomatonComponent &component) {
  return llvm::count_if(component.modes,
                        [](const ir::Mode &mode) { return mode.kind == ir::Mode::Kind::Flowing; });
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
                                        semantics::Dynamics &dynamics,
                                        const CompileOptions &options) {
  const Form form = options.form;
  const auto list = [&](Listing listing) {
    return exploreComponent(program, component, dynamics, options.unrolling, listing);
  };
  const bool mayBeSmall = form != Form::Composed && !isLarge(component, dynamics);
  if (form != Form::Listed && mayBeSmall)
    if (Result small = list(Listing::IfSmall))
      return std::move(*small);
  Result composed = form == Form::Listed ? std::nullopt : compose(program, component, form);
  const bool prefersList = form == Form::ForAnalysis && mayBeSmall && composed &&
                           (countFlowing(*composed) > 1 || options.unrolling == Unrolling::Full);
  if (composed && !prefersList)
    return std::move(*composed);
  Result listed = list(composed ? Listing::IfWhole : Listing::InAnyCase);
  HYDLAC_ASSERT(listed || composed, "listing ends with an automaton if it must");
  return std::move(listed ? *listed : *composed);
}

} // namespace

ir::Automaton resolveModes(const ir::Program &program, const CompileOptions &options) {
  ir::Automaton automaton{
      .name = program.name, .variables = program.variables, .assertions = program.assertions};
  automaton.comparisons = program.comparisons;
  for (const ir::Module &module : program.modules)
    automaton.modules.push_back(ir::labelOf(module));
  const semantics::System system =
      semantics::makeSystem(program, {.maxCopies = budgets::liveCopies,
                                      .maxRecursion = budgets::recursionDepth,
                                      .presumes = options.presumes});
  for (const ir::ComponentId id : system.components.ids())
    automaton.components.push_back(compileComponent(program, program.components[indexOf(id)],
                                                    *system.components[id], options));
  const algebra::Reprieve reprieve;
  nameModes(automaton);
  ir::listGaps(automaton);
  return automaton;
}

} // namespace hydlac::passes
