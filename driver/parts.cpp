#include "driver/parts.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::driver {
namespace {

/// The items that one part recorded in one step.
struct Stretch {
  size_t part;
  size_t begin;
  size_t end;
};

/// For each step in order, the parts that saw it.
std::map<size_t, std::vector<Stretch>> stretchesOf(const std::vector<Part> &parts,
                                                   llvm::function_ref<size_t(size_t)> itemsIn) {
  std::map<size_t, std::vector<Stretch>> steps;
  std::optional<std::pair<size_t, Stretch>> furthestCut;
  for (size_t part = 0; part < parts.size(); ++part) {
    const Deal &deal = parts[part].deal;
    for (size_t index = 0; index < deal.steps.size(); ++index) {
      const bool isLast = index + 1 == deal.steps.size();
      const Deal::Step &step = deal.steps[index];
      const Stretch stretch{part, step.firstItem,
                            isLast ? itemsIn(part) : deal.steps[index + 1].firstItem};
      if (!isLast || !deal.isCut)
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

void requireSameDeal(const std::vector<Part> &parts) {
  std::optional<size_t> digest;
  for (const Part &part : parts)
    if (!part.deal.isCut &&
        std::exchange(digest, part.deal.digest).value_or(part.deal.digest) != part.deal.digest)
      throw std::runtime_error("the processes split the run in different ways; use one job");
}

ir::Trace joinTraces(std::vector<Part> parts) {
  const auto traceOf = [&](size_t part) -> ir::Trace & {
    return std::get<ir::Trace>(parts[part].finding);
  };
  if (parts.size() == 1)
    return std::move(traceOf(0));
  constexpr uint32_t none = std::numeric_limits<uint32_t>::max();
  ir::Trace joined{traceOf(0).program, traceOf(0).bound};
  // For each phase of each part: its parent there, and its index in the joined trace.
  std::vector<std::vector<uint32_t>> parents;
  std::vector<std::vector<uint32_t>> places;
  for (size_t part = 0; part < parts.size(); ++part) {
    std::vector<ir::Phase> &phases = traceOf(part).phases;
    parents.emplace_back(phases.size(), none);
    places.emplace_back(phases.size(), none);
    for (uint32_t index = 0; index < phases.size(); ++index)
      for (const uint32_t child : std::exchange(phases[index].children, {}))
        parents.back().at(child) = index;
    addWarnings(joined.warnings, traceOf(part).warnings);
  }
  for (const auto &[step, stretches] :
       stretchesOf(parts, [&](size_t part) { return traceOf(part).phases.size(); })) {
    const Stretch &source = stretches.front();
    for (size_t index = source.begin; index < source.end; ++index) {
      const auto place = static_cast<uint32_t>(joined.phases.size());
      for (const Stretch &copy : stretches)
        places[copy.part].at(copy.begin + index - source.begin) = place;
      const uint32_t parent = parents[source.part].at(index);
      (parent == none ? joined.roots : joined.phases.at(places[source.part][parent]).children)
          .push_back(place);
      joined.phases.push_back(std::move(traceOf(source.part).phases[index]));
    }
  }
  return joined;
}

ir::Snapshots joinSnapshots(std::vector<Part> parts) {
  const auto snapshotsOf = [&](size_t part) -> ir::Snapshots & {
    return std::get<ir::Snapshots>(parts[part].finding);
  };
  if (parts.size() == 1)
    return std::move(snapshotsOf(0));
  ir::Snapshots joined{snapshotsOf(0).program, snapshotsOf(0).time};
  for (size_t part = 0; part < parts.size(); ++part)
    addWarnings(joined.warnings, snapshotsOf(part).warnings);
  for (const auto &[step, stretches] :
       stretchesOf(parts, [&](size_t part) { return snapshotsOf(part).states.size(); }))
    for (size_t index = stretches.front().begin; index < stretches.front().end; ++index)
      joined.states.push_back(std::move(snapshotsOf(stretches.front().part).states.at(index)));
  return joined;
}

} // namespace hydlac::driver
