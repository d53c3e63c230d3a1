#include "verify/enclosure/refinement.h"

#include "algebra/stop.h"
#include "ir/budgets.h"

#include <llvm/ADT/STLExtras.h>

#include <deque>

namespace hydlac::verify::enclosure {
namespace {

/// Truncation errors add up over the steps, and rounding errors should stay below them.
constexpr long spareBits = 23;
constexpr long roundingBits = 20;

struct CellNode {
  CellRun attempt;
  std::vector<size_t> children;
};

/// Appends the leaves below `index`, unless splitting gained next to nothing there.
void collectLeaves(std::deque<CellNode> &nodes, size_t index, std::vector<CellRun> &leaves) {
  CellRun &whole = nodes[index].attempt;
  const auto first = static_cast<long>(leaves.size());
  for (const size_t child : nodes[index].children)
    collectLeaves(nodes, child, leaves);
  if (std::all_of(leaves.begin() + first, leaves.end(), [&](const CellRun &leaf) {
        return leaf.report.doubt && !leaf.isSettled() &&
               2 * leaf.report.phases <= 3 * whole.report.phases;
      })) {
    leaves.erase(leaves.begin() + first, leaves.end());
    leaves.push_back(std::move(whole));
  }
}

} // namespace

Refinement::Refinement(semantics::System &system, const Checkpoint &from, const RunOptions &options,
                       const EnclosureOptions &settings, MakeListener makeListener)
    : system_(system), from_(from), makeListener_(std::move(makeListener)),
      wantedBits_((settings.digits + 0.5) * std::log2(10.0)) {
  task.bound = options.bound;
  task.followAll = options.followAll;
  task.includesLastInstant = options.includesLastInstant;
  task.solvesQuadratics = settings.handover != Handover::AtOnce;
}

CellRun Refinement::runOnce(const ParameterCell &cell, long bits) {
  const algebra::WorkingPrecision precision(std::max(64L, bits + roundingBits));
  EnclosureTask run = task;
  run.bits = bits;
  // Forks of a wide cell rarely agree, and splitting it first is cheaper.
  run.forks = task.forks && cell.depth >= std::min<size_t>(4 * cell.box.size(), 6);
  CellRun result{cell, makeListener_()};
  result.report = followPaths(system_, cell.start(system_, from_), run, *result.listener);
  return result;
}

CellRun Refinement::attempt(const ParameterCell &cell) {
  const long least = static_cast<long>(wantedBits_) + spareBits;
  long bits = std::min(least, cell.box.empty() ? firstBits : cell.usefulBits());
  size_t workBefore = TaylorModel::work();
  CellRun best = runOnce(cell, bits);
  while (cell.box.empty() && !best.report.isSetValued && bits < least + budgets::extraBits &&
         TaylorModel::work() - workBefore < budgets::workBeforeRerun) {
    const double missing = wantedBits_ - best.listener->correctBits;
    if (best.isSettled() && missing <= 0)
      break;
    bits += best.isSettled() ? static_cast<long>(std::min(missing, 1e3)) + spareBits / 2 : bits;
    workBefore = TaylorModel::work();
    CellRun next = runOnce(cell, bits);
    const bool hasGained =
        next.report.phases > best.report.phases || (next.isSettled() && !best.isSettled()) ||
        (next.isSettled() && next.listener->correctBits > best.listener->correctBits + 4) ||
        (!next.isSettled() && next.report.reached > best.report.reached * 1.25);
    if (algebra::stopRequested())
      break;
    if (next.isSettled() || !best.isSettled())
      best = std::move(next);
    if (!hasGained)
      break;
  }
  return best;
}

std::vector<ParameterCell> Refinement::split(const CellRun &attempt) const {
  const std::optional<NeedsRefinement> &doubt = attempt.report.doubt;
  try {
    if (doubt && doubt->value() && isExact(*doubt->value()) && !doubt->value()->isConstant()) {
      if (std::vector<ParameterCell> parts = attempt.cell.cutBy(from_, *doubt->value());
          parts.size() > 1)
        return parts;
    }
  } catch (const algebra::Unfinished &) {
    // The exact cut is beyond the solver; halves need none.
  }
  try {
    return attempt.cell.halves();
  } catch (const algebra::Unfinished &) {
    return {};
  }
}

std::vector<CellRun> Refinement::cover(const budgets::Splitting &budget,
                                       const budgets::Splitting &onceFound) {
  const size_t workBefore = TaylorModel::work();
  std::deque<CellNode> nodes;
  nodes.push_back({attempt(ParameterCell::of(from_, from_.region))});
  bool isFound = false;
  for (size_t index = 0; index < nodes.size(); ++index) {
    const CellRun &whole = nodes[index].attempt;
    const budgets::Splitting &left = isFound ? onceFound : budget;
    if (nodes.size() >= left.cells || TaylorModel::work() - workBefore >= left.work)
      break;
    if (whole.isSettled() || whole.cell.depth >= left.depth * whole.cell.box.size())
      continue;
    std::vector<CellRun> parts;
    for (const ParameterCell &cell : split(whole))
      parts.push_back(attempt(cell));
    if (algebra::stopRequested())
      break;
    for (CellRun &part : parts) {
      isFound = isFound || part.listener->hasFoundGoal();
      nodes[index].children.push_back(nodes.size());
      nodes.push_back({std::move(part)});
    }
  }
  std::vector<CellRun> leaves;
  collectLeaves(nodes, 0, leaves);
  return leaves;
}

} // namespace hydlac::verify::enclosure
