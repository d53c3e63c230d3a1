#pragma once

#include "driver/parallel/work_partitioner.h"
#include "ir/results/verdict.h"

#include <variant>

namespace hydlac::driver {

using Finding = std::variant<ir::Trace, ir::Snapshots, ir::Findings>;

/// What one process found in its share of a run.
struct Share {
  Partition partition;
  Finding finding;
  semantics::ResolverStatistics statistics;
  size_t solverCalls = 0;
};

/// Throws `std::runtime_error` unless all shares that ran to their end dealt alike.
void requireSamePartition(const std::vector<Share> &shares);

/// What one process would have recorded alone.
ir::Trace joinTraces(std::vector<Share> shares);
ir::Snapshots joinSnapshots(std::vector<Share> shares);

} // namespace hydlac::driver
