#pragma once

#include "driver/invocation.h"
#include "driver/process/progress.h"

namespace hydlac::driver {

/// Runs the executor over this process's share of the tree of phases.
class Walker {
public:
  /// With no `partitioner`, that is the whole tree.
  Walker(const Streams &streams, WorkPartitioner *partitioner)
      : streams_(streams), partitioner_(partitioner) {}

  /// `items` tells how many phases or states `observer` has recorded.
  void walk(
      semantics::System &system, const verify::RunOptions &options,
      const verify::ExactObserver &observer,
      const std::function<size_t()> &items = [] { return size_t{0}; }) const;

private:
  Streams streams_;
  WorkPartitioner *partitioner_;
};

/// Lets `explore` find what is in `system`: here, or in the workers of `--jobs`. For `--merge`,
/// it returns the shares of the shards instead.
std::vector<Share> gatherShares(Invocation &invocation, semantics::System &system,
                                const std::function<Finding(const Walker &)> &explore);

} // namespace hydlac::driver
