#include "driver/partial_results.h"

#include "algebra/stop.h"
#include "verify/query/region_solver.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::driver {
namespace {

using algebra::Region;

constexpr const char *leftOutReason = "there was no time to write the rest";

size_t sixteenthOf(size_t count) { return (count + 15) / 16; }

/// Puts one Interrupted phase in the place of those of `phases` that are not among the `kept`.
void replaceLeftOut(std::vector<uint32_t> &phases, size_t kept, const ir::Trace &trace,
                    const ir::Phase &parent, std::vector<ir::Phase> &stubs) {
  const auto first = llvm::find_if(phases, [&](uint32_t index) { return index >= kept; });
  if (first == phases.end())
    return;
  ir::Phase stub{trace.phases[*first].isInstant, trace.phases[*first].start};
  const ir::Phase &cover = std::next(first) == phases.end() ? trace.phases[*first] : parent;
  stub.parameters = cover.parameters;
  stub.region = cover.region;
  stub.ending = ir::Ending::Interrupted;
  stub.reason = leftOutReason;
  phases.erase(first, phases.end());
  phases.push_back(static_cast<uint32_t>(kept + stubs.size()));
  stubs.push_back(std::move(stub));
}

} // namespace

HurriedRegions::HurriedRegions() : solver_(verify::makeRegionSolver()) {}

template <class Question> auto HurriedRegions::ask(const Question &question) const {
  constexpr size_t workOfPlainBounds = 50;
  if (algebra::stopRequested() != algebra::Stopped::Cause::WorkLimit)
    algebra::checkInterrupt();
  std::optional<algebra::WorkLimit> limit;
  if (isHurried_)
    limit.emplace(workOfPlainBounds);
  return question();
}

const std::vector<algebra::Cell> *
HurriedRegions::cellsOf(const Region &region, const std::vector<ir::Symbol> &parameters) {
  return ask([&] { return solver_->cellsOf(region, parameters); });
}

std::optional<algebra::Point> HurriedRegions::pointOf(const Region &region,
                                                      const std::vector<ir::Symbol> &parameters) {
  return ask([&] { return solver_->pointOf(region, parameters); });
}

Region HurriedRegions::unionOf(const Region &a, const Region &b) {
  try {
    return ask([&] { return solver_->unionOf(a, b); });
  } catch (const algebra::Stopped &) {
    algebra::checkInterrupt();
    return Region().restrictedTo(a.formula() || b.formula());
  }
}

std::optional<Region> HurriedRegions::restOf(const Region &whole, const Region &a,
                                             const Region &b) {
  return ask([&] { return solver_->restOf(whole, a, b); });
}

void shorten(ir::Trace &trace) {
  const size_t kept = sixteenthOf(trace.phases.size());
  std::vector<ir::Phase> stubs;
  for (size_t index = 0; index < kept; ++index)
    replaceLeftOut(trace.phases[index].children, kept, trace, trace.phases[index], stubs);
  replaceLeftOut(trace.roots, kept, trace, {}, stubs);
  trace.phases.resize(kept);
  llvm::append_range(trace.phases, stubs);
}

void shorten(ir::Snapshots &snapshots) {
  if (snapshots.states.size() < 2)
    return;
  snapshots.states.resize(sixteenthOf(snapshots.states.size()));
  snapshots.states.push_back({.ending = ir::Ending::Interrupted, .reason = leftOutReason});
}

void shorten(ir::PhaseGraph &graph) {
  const size_t kept = sixteenthOf(graph.tree.phases.size());
  shorten(graph.tree);
  llvm::erase_if(graph.open, [&](uint32_t phase) { return phase >= kept; });
  for (const ir::PhaseGraph::Fold &fold : std::exchange(graph.folds, {}))
    if (fold.from < kept && fold.to < kept)
      graph.folds.push_back(fold);
    else if (fold.from < kept && !llvm::is_contained(graph.open, fold.from))
      graph.open.push_back(fold.from);
  for (size_t stub = kept; stub < graph.tree.phases.size(); ++stub)
    graph.open.push_back(static_cast<uint32_t>(stub));
}

void shorten(ir::Unrolling &unrolling) {
  if (unrolling.cases.size() < 2)
    return;
  unrolling.cases.resize(sixteenthOf(unrolling.cases.size()));
  const std::string gap =
      std::string("phases are left out, so `unsat` does not show safety: ") + leftOutReason;
  if (!llvm::is_contained(unrolling.gaps, gap))
    unrolling.gaps.push_back(gap);
}

} // namespace hydlac::driver
