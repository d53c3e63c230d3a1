#include "driver/parallel/shares.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::driver {
namespace {

/// The items that one part recorded in one step.
struct ItemRange {
  size_t share;
  size_t begin;
  size_t end;
};

/// For each step in order, the shares that saw it.
std::map<size_t, std::vector<ItemRange>> stretchesOf(const std::vector<Share> &shares,
                                                     llvm::function_ref<size_t(size_t)> itemsIn) {
  std::map<size_t, std::vector<ItemRange>> steps;
  std::optional<std::pair<size_t, ItemRange>> furthestCut;
  for (size_t share = 0; share < shares.size(); ++share) {
    const Partition &partition = shares[share].partition;
    for (size_t index = 0; index < partition.steps.size(); ++index) {
      const bool isLast = index + 1 == partition.steps.size();
      const Partition::Step &step = partition.steps[index];
      const ItemRange stretch{share, step.firstItem,
                              isLast ? itemsIn(share) : partition.steps[index + 1].firstItem};
      if (!isLast || !partition.isCut)
        steps[step.number].push_back(stretch);
      else if (!furthestCut || step.number > furthestCut->first)
        furthestCut = {step.number, stretch};
    }
  }
  // The paths that a stop request left open are listed once, after all that was found.
  if (furthestCut)
    steps[std::numeric_limits<size_t>::max()] = {furthestCut->second};
  return steps;
}

void addWarnings(std::vector<std::string> &all, const std::vector<std::string> &more) {
  for (const std::string &warning : more)
    if (!llvm::is_contained(all, warning))
      all.push_back(warning);
}

} // namespace

void requireSamePartition(const std::vector<Share> &shares) {
  std::optional<size_t> digest;
  for (const Share &share : shares)
    if (!share.partition.isCut &&
        std::exchange(digest, share.partition.digest).value_or(share.partition.digest) !=
            share.partition.digest)
      throw std::runtime_error("the processes split the run in different ways; use one job");
}

ir::Trace joinTraces(std::vector<Share> shares) {
  const auto traceOf = [&](size_t share) -> ir::Trace & {
    return std::get<ir::Trace>(shares[share].finding);
  };
  if (shares.size() == 1)
    return std::move(traceOf(0));
  constexpr uint32_t none = std::numeric_limits<uint32_t>::max();
  ir::Trace joined{traceOf(0).program, traceOf(0).bound};
  // For each phase of each part: its parent there, and its index in the joined trace.
  std::vector<std::vector<uint32_t>> parents;
  std::vector<std::vector<uint32_t>> places;
  for (size_t share = 0; share < shares.size(); ++share) {
    std::vector<ir::Phase> &phases = traceOf(share).phases;
    parents.emplace_back(phases.size(), none);
    places.emplace_back(phases.size(), none);
    for (uint32_t index = 0; index < phases.size(); ++index)
      for (const uint32_t child : std::exchange(phases[index].children, {}))
        parents.back().at(child) = index;
    addWarnings(joined.warnings, traceOf(share).warnings);
  }
  for (const auto &[step, stretches] :
       stretchesOf(shares, [&](size_t share) { return traceOf(share).phases.size(); })) {
    const ItemRange &source = stretches.front();
    for (size_t index = source.begin; index < source.end; ++index) {
      const auto place = static_cast<uint32_t>(joined.phases.size());
      for (const ItemRange &copy : stretches)
        places[copy.share].at(copy.begin + index - source.begin) = place;
      const uint32_t parent = parents[source.share].at(index);
      (parent == none ? joined.roots : joined.phases.at(places[source.share][parent]).children)
          .push_back(place);
      joined.phases.push_back(std::move(traceOf(source.share).phases[index]));
    }
  }
  return joined;
}

ir::Snapshots joinSnapshots(std::vector<Share> shares) {
  const auto snapshotsOf = [&](size_t share) -> ir::Snapshots & {
    return std::get<ir::Snapshots>(shares[share].finding);
  };
  if (shares.size() == 1)
    return std::move(snapshotsOf(0));
  ir::Snapshots joined{snapshotsOf(0).program, snapshotsOf(0).time};
  for (size_t share = 0; share < shares.size(); ++share)
    addWarnings(joined.warnings, snapshotsOf(share).warnings);
  for (const auto &[step, stretches] :
       stretchesOf(shares, [&](size_t share) { return snapshotsOf(share).states.size(); }))
    for (size_t index = stretches.front().begin; index < stretches.front().end; ++index)
      joined.states.push_back(std::move(snapshotsOf(stretches.front().share).states.at(index)));
  return joined;
}

} // namespace hydlac::driver
