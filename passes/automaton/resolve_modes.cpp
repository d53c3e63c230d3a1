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

/// Chooses the form of one component by trying them, the cheapest first.
class FormChooser {
public:
  FormChooser(const ir::Program &program, const ir::Component &component,
              semantics::Dynamics &dynamics, const CompileOptions &options)
      : program_(program), component_(component), dynamics_(dynamics), options_(options) {}

  ir::AutomatonComponent compile() {
    if (options_.form == Form::Listed)
      return listInAnyCase();
    if (options_.form == Form::Composed || isLarge(component_, dynamics_)) {
      Result composed = compose(budgets::workOfALargeComponent);
      return composed ? std::move(*composed) : listInAnyCase();
    }
    if (Result small = list(Listing::IfSmall))
      return std::move(*small);
    if (Result composed = compose(budgets::workOfAFirstComposing)) {
      Result listed = mayPreferListTo(*composed) ? list(Listing::IfWhole) : std::nullopt;
      const bool isBetter = listed && (options_.form == Form::ForAnalysis ||
                                       listed->jumps.size() < composed->jumps.size());
      return std::move(isBetter ? *listed : *composed);
    }
    // Listing starts from the states that runs reach, which is less work if it can be finished.
    ir::AutomatonComponent listed = listInAnyCase();
    const bool hasGap = countModes(listed, ir::Mode::Kind::Unresolved) > 0;
    Result composed = hasGap && ranOutOfWork_ ? compose(budgets::workOfAComponent) : std::nullopt;
    return composed ? std::move(*composed) : std::move(listed);
  }

private:
  Result list(Listing listing) {
    return exploreComponent(program_, component_, dynamics_, options_.unrolling, listing);
  }

  ir::AutomatonComponent listInAnyCase() {
    Result listed = list(Listing::InAnyCase);
    HYDLAC_ASSERT(listed.has_value(), "listing ends with an automaton if it must");
    return std::move(*listed);
  }

  /// Composing finds the modes of all states, of which runs may reach only a few.
  [[nodiscard]] bool mayPreferListTo(const ir::AutomatonComponent &composed) const {
    const auto modes = static_cast<size_t>(countModes(composed, ir::Mode::Kind::Flowing));
    if (options_.form == Form::ForAnalysis)
      return modes > 1 || options_.unrolling == Unrolling::Full;
    return modes > budgets::maxSwitchedModes;
  }

  /// After a stop request it is left to the listing to say that nothing was explored.
  Result compose(size_t work) {
    const size_t modes =
        options_.form == Form::ForAnalysis ? budgets::modes : budgets::maxSwitchedModes;
    const algebra::WorkLimit limit(work);
    try {
      return composeComponent(program_, component_, {modes, options_.form != Form::Composed});
    } catch (const algebra::Stopped &) {
      ranOutOfWork_ = limit.isSpent();
      return std::nullopt;
    }
  }

  const ir::Program &program_;
  const ir::Component &component_;
  semantics::Dynamics &dynamics_;
  const CompileOptions &options_;
  bool ranOutOfWork_ = false;
};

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
    automaton.components.push_back(
        FormChooser(program, program.components[indexOf(id)], *system.components[id], options)
            .compile());
  const algebra::Reprieve reprieve;
  nameModes(automaton);
  ir::listGaps(automaton);
  return automaton;
}

} // namespace hydlac::passes
