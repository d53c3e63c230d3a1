#include "driver/exploration.h"

#include "algebra/interrupt.h"
#include "driver/archive.h"
#include "driver/workers.h"

namespace hydlac::driver {
namespace {

using Explore = std::function<Finding(const Walker &)>;

Part exploreShare(const Options &options, const Streams &streams, ir::System &system,
                  const Explore &explore, std::atomic<size_t> &tickets) {
  Dealer dealer(options.shard.value_or(Shard{}), options.jobs, tickets);
  const size_t callsBefore = algebra::solverCalls();
  Finding finding = explore(Walker(streams, &dealer));
  Statistics statistics;
  statistics.add(system);
  return {std::move(dealer.deal()), std::move(finding), statistics.resolver(),
          algebra::solverCalls() - callsBefore};
}

std::vector<Part> exploreInWorkers(Invocation &invocation, ir::System &system,
                                   const Explore &explore) {
  const Streams quiet{invocation.streams.in, invocation.streams.out, invocation.streams.err};
  const auto work = [&](std::atomic<size_t> &tickets, bool isFirst) {
    return pack(exploreShare(invocation.options, isFirst ? invocation.streams : quiet, system,
                             explore, tickets));
  };
  const std::vector<std::string> results = runWorkers(invocation.options.jobs, work);
  invocation.beginOutput();
  std::vector<Part> parts;
  parts.reserve(results.size());
  for (const std::string &bytes : results)
    parts.push_back(unpackPart(bytes));
  return parts;
}

} // namespace

void Walker::walk(ir::System &system, const verify::RunOptions &options,
                  const verify::Observer &observer, const std::function<size_t()> &items) const {
  Progress progress(streams_);
  bool endsEarly = false;
  verify::execute(system, options, [&](const verify::PhaseView &phase) {
    progress.note(phase);
    verify::Continuation next =
        dealer_ == nullptr ? observer(phase) : dealer_->show(phase, observer, items());
    endsEarly |= next.stopsRun;
    return next;
  });
  if (dealer_ != nullptr && (endsEarly || algebra::stopRequested()))
    dealer_->cut(items());
}

std::vector<Part> gatherParts(Invocation &invocation, ir::System &system, const Explore &explore) {
  const Options &options = invocation.options;
  std::vector<Part> parts = std::exchange(invocation.partsToMerge, {});
  if (parts.empty() && options.jobs > 1) {
    parts = exploreInWorkers(invocation, system, explore);
  } else if (options.shard) {
    std::atomic<size_t> tickets{0};
    parts.push_back(exploreShare(options, invocation.streams, system, explore, tickets));
    parts.back().solverCalls = 0;
  } else if (parts.empty()) {
    parts.push_back({{}, explore(Walker(invocation.streams, nullptr))});
    invocation.statistics.add(system);
  }
  invocation.beginOutput();
  for (Part &part : parts) {
    std::visit([&](auto &finding) { finding.program = &invocation.program(); }, part.finding);
    invocation.statistics.add(part.statistics);
    invocation.statistics.addSolverCalls(part.solverCalls);
  }
  invocation.statistics.lap("execute");
  requireSameDeal(parts);
  return parts;
}

} // namespace hydlac::driver
