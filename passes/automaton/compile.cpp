#include "passes/automaton/compile.h"

#include "passes/automaton/explorer.h"
#include "passes/automaton/naming.h"
#include "passes/automaton/refine.h"
#include "passes/automaton/warnings.h"
#include "semantics/resolver/resolver.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

/// For one component in one pass; see `Refuter`. Past it, cases are kept rather than refuted.
constexpr size_t solverAllowance = 200'000;
constexpr size_t maxLiveCopies = 3;
constexpr size_t maxRecursionDepth = 24;

void listGaps(ir::Automaton &automaton) {
  automaton.gaps.clear();
  for (const ir::AutomatonComponent &component : automaton.components)
    for (const ir::Mode &mode : component.modes)
      if (mode.kind == ir::Mode::Kind::Unresolved &&
          !llvm::is_contained(automaton.gaps, mode.reason))
        automaton.gaps.push_back(mode.reason);
}

} // namespace

const std::vector<std::string> &automatonPassNames() {
  static const std::vector<std::string> names{"resolve-modes", "prune-modes", "simplify-guards",
                                              "merge-modes", "merge-jumps"};
  return names;
}

ir::Automaton
compileAutomaton(const ir::Program &program, ir::Diagnostics &diagnostics,
                 llvm::function_ref<void(const std::string &, const ir::Automaton &)> afterEach) {
  ir::Automaton automaton{.program = &program,
                          .name = program.name,
                          .variables = program.variables,
                          .assertions = program.assertions};
  for (const ir::Module &module : program.modules)
    automaton.modules.push_back({module.name, module.range});
  automaton.components.resize(program.components.size());
  auto name = automatonPassNames().begin();
  const auto runPass = [&](llvm::function_ref<void(size_t, algebra::Refuter &)> pass) {
    for (size_t index = 0; index < automaton.components.size(); ++index) {
      algebra::Refuter refuter(1, solverAllowance);
      pass(index, refuter);
    }
    nameModesAndVariables(automaton);
    listGaps(automaton);
    if (afterEach)
      afterEach(*name, automaton);
    ++name;
  };

  const semantics::System system = semantics::makeSystem(
      program, {.maxCopies = maxLiveCopies, .maxRecursion = maxRecursionDepth});
  std::vector<ir::AutomatonComponent> &components = automaton.components;
  runPass([&](size_t index, algebra::Refuter &refuter) {
    components[index] =
        exploreComponent(program, program.components[index], *system.components[index], refuter);
  });
  runPass([&](size_t index, algebra::Refuter &) { pruneModes(components[index]); });
  runPass([&](size_t index, auto &refuter) { simplifyGuards(components[index], refuter); });
  runPass([&](size_t index, algebra::Refuter &) { mergeModes(components[index]); });
  runPass([&](size_t index, auto &refuter) { mergeJumps(components[index], refuter); });
  warnAboutModel(automaton, diagnostics);
  return automaton;
}

} // namespace hydlac::passes
