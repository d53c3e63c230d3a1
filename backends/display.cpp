#include "backends/display.h"

#include "backends/text/automaton_wording.h"
#include "ir/results/bindings.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace hydlac::backends {

bool Display::shows(ir::Symbol variable) const {
  if (only.empty() && omit.empty())
    return true;
  const std::string name = variable.toString();
  return !llvm::is_contained(omit, name) && (only.empty() || llvm::is_contained(only, name));
}

bool Display::isInfinitesimal(ir::Symbol parameter) const {
  return parameter.order() == 0 && llvm::is_contained(infinitesimals, parameter.name());
}

std::vector<size_t> phaseNumbers(const ir::Trace &trace, const PhasePath &path) {
  std::vector<size_t> numbers(path.size(), 1);
  for (size_t at = 1; at < path.size(); ++at)
    numbers[at] =
        numbers[at - 1] +
        (ir::continuesInterval(trace.phases[path[at - 1]], trace.phases[path[at]]) ? 0 : 1);
  return numbers;
}

void forEachPath(const ir::Trace &trace,
                 llvm::function_ref<void(const PhasePath &path, size_t shared)> visit) {
  struct Step {
    uint32_t phase;
    size_t depth;
  };
  std::vector<Step> waiting;
  const auto descend = [&](const std::vector<uint32_t> &phases, size_t depth) {
    const size_t before = waiting.size();
    for (const uint32_t phase : llvm::reverse(phases))
      if (trace.phases[phase].ending != ir::Ending::NotSimulated)
        waiting.push_back({phase, depth});
    return waiting.size() > before;
  };
  descend(trace.roots, 0);
  PhasePath path;
  size_t shared = 0;
  while (!waiting.empty()) {
    const Step step = waiting.back();
    waiting.pop_back();
    path.resize(step.depth);
    shared = std::min(shared, step.depth);
    path.push_back(step.phase);
    if (!descend(trace.phases[step.phase].children, path.size())) {
      visit(path, shared);
      shared = path.size();
    }
  }
}

std::vector<ir::Symbol> variablesOf(const ir::Trace &trace) {
  std::unordered_set<ir::Symbol> seen;
  for (const ir::Phase &phase : trace.phases)
    for (const ir::Binding &binding : phase.values)
      seen.insert(binding.variable);
  std::vector<ir::Symbol> variables(seen.begin(), seen.end());
  std::sort(variables.begin(), variables.end(), ir::comesFirstInTrace);
  return variables;
}

std::string parameterLabel(ir::Symbol parameter) {
  return parameter.phase() == 1 ? parameter.name() + std::string(parameter.order(), '\'') + "(0)"
                                : parameter.toString();
}

std::vector<std::string> sortedNames(const ir::Program &program, const ir::ModuleSet &modules) {
  std::vector<std::string> names = namesOf(program, modules);
  std::sort(names.begin(), names.end());
  return names;
}

std::optional<ir::Expr> differenceFromLimit(const ir::Quantity &quantity) {
  if (!quantity.exact || !quantity.limit || quantity.limit->infinity != 0)
    return std::nullopt;
  return *quantity.exact - quantity.limit->value;
}

} // namespace hydlac::backends
