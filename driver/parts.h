#pragma once

#include "driver/dealer.h"
#include "ir/verdict.h"

#include <variant>

namespace hydlac::driver {

using Finding = std::variant<ir::Trace, ir::Snapshots, ir::Verdict>;

/// What one process found in its share of a run.
struct Part {
  Deal deal;
  Finding finding;
  ir::ResolverStatistics statistics;
  size_t solverCalls = 0;
};

/// Throws `std::runtime_error` unless all parts that ran to their end dealt alike.
void requireSameDeal(const std::vector<Part> &parts);

/// What one process would have recorded alone.
ir::Trace joinTraces(std::vector<Part> parts);
ir::Snapshots joinSnapshots(std::vector<Part> parts);

} // namespace hydlac::driver
