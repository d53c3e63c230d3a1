#include "driver/parallel/exploration.h"

#include "algebra/stop.h"
#include "driver/parallel/archive.h"
#include "driver/parallel/workers.h"
#include "driver/process/watchdog.h"

#include <llvm/ADT/ScopeExit.h>

namespace hydlac::driver {
namespace {

using Explore = std::function<Finding(const Walker &)>;

Share exploreShare(const Options &options, const Streams &streams, semantics::System &system,
                   const Explore &explore, std::atomic<size_t> &tickets) {
  WorkPartitioner partitioner(options.shard.value_or(Shard{}), options.jobs, tickets);
  const size_t callsBefore = algebra::solverCalls();
  Finding finding = explore(Walker(streams, &partitioner));
  Statistics statistics;
  statistics.add(system);
  return {std::move(partitioner.partition()), std::move(finding), statistics.resolver(),
          algebra::solverCalls() - callsBefore};
}

std::vector<Share> exploreInWorkers(Invocation &invocation, semantics::System &system,
                                    const Explore &explore) {
  const Streams quiet{invocation.streams.in, invocation.streams.out, invocation.streams.err};
  const auto work = [&](std::atomic<size_t> &tickets, bool isFirst) {
    const Share share = exploreShare(invocation.options, isFirst ? invocation.streams : quiet,
                                     system, explore, tickets);
    const Watchdog::Shield shield;
    return pack(share);
  };
  const std::vector<std::string> results = runWorkers(invocation.options.jobs, work);
  const Watchdog::Shield shield;
  std::vector<Share> shares;
  shares.reserve(results.size());
  for (const std::string &bytes : results)
    shares.push_back(unpackShare(bytes));
  return shares;
}

} // namespace

void Walker::walk(semantics::System &system, const verify::RunOptions &options,
                  const verify::ExactObserver &observer,
                  const std::function<size_t()> &items) const {
  Progress progress(streams_);
  bool endsEarly = true;
  // Also when an exception ends the walk.
  const auto cut = llvm::make_scope_exit([&] {
    if (partitioner_ != nullptr && (endsEarly || algebra::stopRequested()))
      partitioner_->cut(items());
  });
  bool stopsRun = false;
  verify::execute(system, options, [&](const verify::ExactPhase &phase) {
    progress.note(phase);
    verify::Continuation next =
        partitioner_ == nullptr ? observer(phase) : partitioner_->show(phase, observer, items());
    stopsRun |= next.stopsRun;
    return next;
  });
  endsEarly = stopsRun;
}

std::vector<Share> gatherShares(Invocation &invocation, semantics::System &system,
                                const Explore &explore) {
  Watchdog::releaseRequests();
  const Options &options = invocation.options;
  std::vector<Share> shares = std::exchange(invocation.sharesToMerge, {});
  if (shares.empty() && options.jobs > 1) {
    shares = exploreInWorkers(invocation, system, explore);
  } else if (options.shard) {
    std::atomic<size_t> tickets{0};
    shares.push_back(exploreShare(options, invocation.streams, system, explore, tickets));
    shares.back().solverCalls = 0;
  } else if (shares.empty()) {
    shares.push_back({{}, explore(Walker(invocation.streams, nullptr))});
    invocation.statistics.add(system);
  }
  invocation.wasStopped |= algebra::stopRequested().has_value();
  for (Share &share : shares) {
    std::visit([&](auto &finding) { finding.program = &invocation.program(); }, share.finding);
    invocation.statistics.add(share.statistics);
    invocation.statistics.addSolverCalls(share.solverCalls);
  }
  invocation.statistics.lap("execute");
  requireSamePartition(shares);
  return shares;
}

} // namespace hydlac::driver
