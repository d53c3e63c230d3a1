#include "driver/parallel/work_partitioner.h"

#include "driver/process/watchdog.h"

namespace hydlac::driver {
namespace {
/// Several subtrees for each process even out their different sizes.
constexpr size_t subtreesEach = 16;
/// Past this many choices a query joins equal states, which each process would do differently.
constexpr size_t widest = 4096;
} // namespace

WorkPartitioner::WorkPartitioner(Shard shard, unsigned jobs, std::atomic<size_t> &tickets)
    : shard_(shard), tickets_(tickets),
      // All shards must cut the tree alike, whatever their number of workers.
      width_(std::min(subtreesEach * (shard.count > 1 ? shard.count : jobs), widest)) {}

bool WorkPartitioner::ownsNextSubtree() {
  const size_t subtree = subtrees_++;
  if (subtree % shard_.count != shard_.index - 1)
    return false;
  const size_t turn = subtree / shard_.count;
  if (!ticket_ || *ticket_ < turn) {
    Watchdog::beforeSideEffect();
    ticket_ = tickets_++;
  }
  return *ticket_ == turn;
}

void WorkPartitioner::cut(size_t items) {
  if (!std::exchange(partition_.isCut, true))
    partition_.steps.push_back({steps_, items});
}

verify::Continuation WorkPartitioner::show(const verify::ExactPhase &phase,
                                           const verify::ExactObserver &observer, size_t items) {
  const bool isInsideSubtree = phase.depth > choices_.size() + 1;
  if (isInsideSubtree || partition_.isCut)
    return observer(phase);
  if (phase.ending == ir::Ending::Interrupted) {
    // Each process reports all that it did not get to, so nothing can pass for explored.
    cut(items);
    return observer(phase);
  }

  const size_t step = steps_++;
  for (const size_t share : {phase.depth, phase.sibling, phase.siblings,
                             static_cast<size_t>(phase.ending), phase.region.formula().hash()})
    partition_.digest = (partition_.digest ^ share) * 0x100000001b3U;
  choices_.resize(phase.depth - 1);
  const size_t choices = (choices_.empty() ? 1 : choices_.back()) * phase.siblings;
  if (choices < width_ && phase.ending == ir::Ending::None)
    choices_.push_back(choices);
  else if (!ownsNextSubtree())
    return {.stopsPath = true};
  partition_.steps.push_back({step, items});
  return observer(phase);
}

} // namespace hydlac::driver
