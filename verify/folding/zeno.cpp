#include "verify/folding/zeno.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

/// Any positive number would do.
constexpr long shortestShareOfASecond = 1'000'000'000;

bool takesItsTime(const ir::Phase &phase) {
  if (phase.isInstant || !phase.end || !phase.end->exact || !phase.start.exact)
    return false;
  const ir::Expr duration = *phase.end->exact - *phase.start.exact;
  const auto isBrief = [&] {
    return ir::Formula::compare(duration * shortestShareOfASecond, algebra::Relation::Less, 1);
  };
  return duration.isConstant() ||
         algebra::satisfiable(phase.region.formula() && isBrief(), 1) == algebra::Truth::False;
}

} // namespace

bool mayBeZeno(const ir::PhaseGraph &graph) {
  // The edges out of the phases that may be brief, until those that lead to no cycle are gone.
  std::vector<std::vector<uint32_t>> successors;
  successors.reserve(graph.tree.phases.size());
  for (const ir::Phase &phase : graph.tree.phases)
    successors.push_back(phase.children);
  for (const ir::PhaseGraph::Fold &fold : graph.folds)
    successors[fold.from].push_back(fold.to);
  for (size_t index = 0; index < successors.size(); ++index)
    if (takesItsTime(graph.tree.phases[index]))
      successors[index].clear();
  const auto leadsOn = [&](uint32_t phase) { return !successors[phase].empty(); };
  for (bool isPeeled = true; std::exchange(isPeeled, false);)
    for (std::vector<uint32_t> &next : llvm::reverse(successors))
      if (!next.empty() && llvm::none_of(next, leadsOn)) {
        next.clear();
        isPeeled = true;
      }
  return llvm::any_of(successors, [](const auto &next) { return !next.empty(); });
}

} // namespace hydlac::verify
