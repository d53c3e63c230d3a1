#pragma once

#include "driver/invocation.h"
#include "driver/progress.h"

namespace hydlac::driver {

/// Runs the executor over this process's share of the tree of phases.
class Walker {
public:
  /// With no `dealer`, that is the whole tree.
  Walker(const Streams &streams, Dealer *dealer) : streams_(streams), dealer_(dealer) {}

  /// `items` tells how many phases or states `observer` has recorded.
  void walk(
      ir::System &system, const verify::RunOptions &options, const verify::Observer &observer,
      const std::function<size_t()> &items = [] { return size_t{0}; }) const;

private:
  Streams streams_;
  Dealer *dealer_;
};

/// Lets `explore` find what is in `system`: here, or in the workers of `--jobs`. For `--merge`,
/// it returns the parts of the shards instead.
std::vector<Part> gatherParts(Invocation &invocation, ir::System &system,
                              const std::function<Finding(const Walker &)> &explore);

} // namespace hydlac::driver
