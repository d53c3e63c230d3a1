#include "verify/enclosure/refinement.h"

#include "algebra/interrupt.h"

#include <llvm/ADT/STLExtras.h>

#include <deque>

namespace hydlac::verify::enclosure {
namespace {

/// Truncation errors add up over the steps, and rounding errors should stay below them.
constexpr long spareBits = 23;
constexpr long roundingBits = 20;
constexpr long mostExtraBits = 4096;
/// No rerun at a higher precision is begun after a run that took this much work.
constexpr size_t mostWorkBeforeRerun = 400'000'000;

struct Node {
  Attempt attempt;
  std::vector<size_t> children;
};

/// Appends the leaves below `index`, unless splitting gained next to nothing there.
void collectLeaves(std::deque<Node> &nodes, size_t index, std::vector<Attempt> &leaves) {
  Attempt &whole = nodes[index].attempt;
  const auto first = static_cast<long>(leaves.size());
  for (const size_t child : nodes[index].children)
    collectLeaves(nodes, child, leaves);
  if (std::all_of(leaves.begin() + first, leaves.end(), [&](const Attempt &leaf) {
        return leaf.report.doubt && !leaf.isSettled() &&
               2 * leaf.report.phases <= 3 * whole.report.phases;
      })) {
    leaves.erase(leaves.begin() + first, leaves.end());
    leaves.push_back(std::move(whole));
  }
}

} // namespace

Refinement::Refinement(ir::System &system, const Checkpoint &from, const RunOptions &options,
                       const EnclosureOptions &settings, MakeWatcher makeWatcher)
    : system_(system), from_(from), makeWatcher_(std::move(makeWatcher)),
      wantedBits_((settings.digits + 0.5) * std::log2(10.0)) {
  task.bound = options.bound;
  task.followAll = options.followAll;
  task.includesLastInstant = options.includesLastInstant;
  task.solvesQuadratics = !settings.isForced;
}

Attempt Refinement::runOnce(const Piece &piece, long bits) {
  const algebra::WorkingPrecision precision(std::max(64L, bits + roundingBits));
  Task run = task;
  run.bits = bits;
  // Forks of a wide piece rarely agree, and splitting it first is cheaper.
  run.forks = task.forks && piece.depth >= std::min<size_t>(4 * piece.box.size(), 6);
  Attempt result{piece, makeWatcher_()};
  result.report = followPaths(system_, piece.start(system_, from_), run, *result.watcher);
  return result;
}

Attempt Refinement::attempt(const Piece &piece) {
  const long least = static_cast<long>(wantedBits_) + spareBits;
  long bits = std::min(least, piece.box.empty() ? firstBits : piece.usefulBits());
  size_t workBefore = TaylorModel::work();
  Attempt best = runOnce(piece, bits);
  while (piece.box.empty() && !best.report.isSetValued && bits < least + mostExtraBits &&
         TaylorModel::work() - workBefore < mostWorkBeforeRerun) {
    const double missing = wantedBits_ - best.watcher->correctBits;
    if (best.isSettled() && missing <= 0)
      break;
    bits += best.isSettled() ? static_cast<long>(std::min(missing, 1e3)) + spareBits / 2 : bits;
    workBefore = TaylorModel::work();
    Attempt next = runOnce(piece, bits);
    const bool hasGained =
        next.report.phases > best.report.phases || (next.isSettled() && !best.isSettled()) ||
        (next.isSettled() && next.watcher->correctBits > best.watcher->correctBits + 4) ||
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

std::vector<Piece> Refinement::split(const Attempt &attempt) const {
  const std::optional<Doubt> &doubt = attempt.report.doubt;
  try {
    if (doubt && doubt->value() && isExact(*doubt->value()) && !doubt->value()->isConstant()) {
      if (std::vector<Piece> parts = attempt.piece.cutBy(from_, *doubt->value()); parts.size() > 1)
        return parts;
    }
  } catch (const algebra::Undecided &) {
    // The exact cut is beyond the solver; halves need none.
  }
  try {
    return attempt.piece.halves();
  } catch (const algebra::Undecided &) {
    return {};
  }
}

std::vector<Attempt> Refinement::cover(const Budget &budget, const Budget &onceFound) {
  const size_t workBefore = TaylorModel::work();
  std::deque<Node> nodes;
  nodes.push_back({attempt(Piece::of(from_, from_.region))});
  bool isFound = false;
  for (size_t index = 0; index < nodes.size(); ++index) {
    const Attempt &whole = nodes[index].attempt;
    const Budget &left = isFound ? onceFound : budget;
    if (nodes.size() >= left.pieces || TaylorModel::work() - workBefore >= left.work)
      break;
    if (whole.isSettled() || whole.piece.depth >= left.depth * whole.piece.box.size())
      continue;
    std::vector<Attempt> parts;
    for (const Piece &piece : split(whole))
      parts.push_back(attempt(piece));
    if (algebra::stopRequested())
      break;
    for (Attempt &part : parts) {
      isFound = isFound || part.watcher->hasFoundGoal();
      nodes[index].children.push_back(nodes.size());
      nodes.push_back({std::move(part)});
    }
  }
  std::vector<Attempt> leaves;
  collectLeaves(nodes, 0, leaves);
  return leaves;
}

} // namespace hydlac::verify::enclosure
