#pragma once

#include "driver/cli/options.h"
#include "verify/run/executor.h"

#include <atomic>

namespace hydlac::driver {

/// Which part of a run one process saw.
///
/// Every process walks the top of the tree of phases in the same order, step by step. A step is a
/// phase of the top, which all see, or a whole subtree below it, which only its owner enters.
struct Partition {
  struct Step {
    size_t number = 0;
    /// The phases or states that were recorded before this step.
    size_t firstItem = 0;
  };
  std::vector<Step> steps;
  /// Of the whole top; processes that agree on it dealt out the same subtrees.
  size_t digest = 0;
  /// True if the walk ended early; `steps` then ends with all that it left open.
  bool isCut = false;
};

/// Deals the subtrees of a run out to shards, and those of one shard to its workers.
class WorkPartitioner {
public:
  /// `tickets` is a counter that the workers of one shard share.
  WorkPartitioner(Shard shard, unsigned jobs, std::atomic<size_t> &tickets);

  /// Shows `phase` to `observer` unless it belongs to another process. `items` counts what the
  /// observer has recorded so far.
  verify::Continuation show(const verify::ExactPhase &phase, const verify::ExactObserver &observer,
                            size_t items);
  /// The walk ends early, with `items` recorded.
  void cut(size_t items);
  Partition &partition() { return partition_; }

private:
  bool ownsNextSubtree();

  Shard shard_;
  std::atomic<size_t> &tickets_;
  std::optional<size_t> ticket_;
  /// The top ends where the choices along a path multiply to this.
  size_t width_;
  /// That product for each phase of the top on the present path.
  std::vector<size_t> choices_;
  size_t steps_ = 0;
  size_t subtrees_ = 0;
  Partition partition_;
};

} // namespace hydlac::driver
