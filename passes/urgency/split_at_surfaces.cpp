#include "algebra/term/print.h"
#include "passes/urgency/convex_guards.h"
#include "passes/urgency/cover.h"
#include "passes/urgency/passes.h"
#include "passes/urgency/sides.h"
#include "passes/urgency/stop_clock.h"

#include <set>

namespace hydlac::passes {
namespace {

using ir::LocationId;

/// Adds one urgent plant to a network in the may form, with its monitors.
class PlantSplitter {
public:
  PlantSplitter(const ir::Process &urgent, ir::Network &network, Pruner &pruner)
      : urgent_(urgent), network_(network), pruner_(pruner),
        sided_(findSides(urgent, network.writtenForms, pruner)),
        id_(network.add(
            {.name = urgent.name, .variables = urgent.variables, .warnings = urgent.warnings})) {}

  void split() {
    llvm::append_range(plant().warnings, sided_.warnings);
    addLocations();
    for (const SidedTransition &transition : sided_.transitions)
      addTransition(transition);
    for (size_t index = 0; index < urgent_.starts.size(); ++index)
      addStarts(urgent_.starts[index], sided_.starts[index]);
  }

  /// What became of a location of the urgent plant; nothing if no run reaches it.
  [[nodiscard]] std::optional<ir::LocationRef> imageOf(LocationId urgent) const {
    const auto found = images_.find(urgent);
    if (found == images_.end())
      return std::nullopt;
    return ir::LocationRef{id_, found->second};
  }

private:
  ir::Process &plant() { return network_.process(id_); }

  /// A monitor is in one of its locations `above` and `below` only while the plant has both sides.
  [[nodiscard]] bool isTwoSided(LocationId location, PlantSurfaceId surface) const {
    const auto &sides = sided_.sides.at(location);
    const auto found = sides.find(surface);
    return found != sides.end() && found->second == bothSides;
  }

  void addLocations() {
    for (const auto &reached : sided_.sides) {
      ir::Location location = urgent_.location(reached.first);
      location.invariant = invariantOf(reached.first);
      location.known = location.invariant && closureOf(location.known);
      location.inputs.clear();
      images_[reached.first] = plant().add(std::move(location));
    }
    for (const auto &[urgent, image] : images_) {
      const ir::Location &location = urgent_.location(urgent);
      if (location.kind != ir::Location::Kind::Lasting)
        stopTime(network_, {id_, image});
      if (location.gap)
        plant().warnings.push_back("the export is incomplete: runs stop in location " +
                                   location.name +
                                   (network_.hasAssertions ? ", which counts as forbidden" : "") +
                                   ", because " + *location.gap);
    }
  }

  Formula invariantOf(LocationId id) {
    std::vector<Formula> bounds;
    for (const auto &[surface, sides] : sided_.sides.at(id)) {
      if (isStrict(sides))
        bounds.push_back(Formula::hasSign(sided_.surface(surface), sides | SignSet::Zero));
      else
        monitored_.insert(surface);
    }
    const ir::Location &location = urgent_.location(id);
    for (const Formula &bound : location.invariant.conjuncts()) {
      if (ir::isConvexAtom(bound))
        bounds.push_back(bound);
      else
        plant().warnings.push_back("the bound " + toString(bound) + " in mode " + location.name +
                                   " is not convex, and is left out");
    }
    return tightestOf(Formula::all(std::move(bounds)));
  }

  ir::ProcessId monitorOf(PlantSurfaceId surface) {
    if (const auto found = monitors_.find(surface); found != monitors_.end())
      return found->second;
    const auto earlier = llvm::count_if(network_.processes, [](const ir::Process &process) {
      return process.kind == ir::Process::Kind::Monitor;
    });
    return monitors_[surface] = network_.add(
               {.name = "side" + std::to_string(earlier + 1), .kind = ir::Process::Kind::Monitor});
  }

  /// Where the monitor of `surface` is while the plant is on `side` in `location`.
  ir::LocationRef monitorAt(PlantSurfaceId surface, LocationId location, SignSet side) {
    if (!isTwoSided(location, surface))
      side = noSide;
    const ir::ProcessId monitor = monitorOf(surface);
    const auto [entry, isNew] = monitorLocations_.try_emplace({surface, side});
    if (isNew && side == noSide)
      entry->second = network_.process(monitor).add({.name = "idle"});
    else if (isNew)
      entry->second = network_.process(monitor).add(
          {.name = side == SignSet::Positive ? "above" : "below",
           .invariant = Formula::hasSign(sided_.surface(surface), side | SignSet::Zero)});
    return {monitor, entry->second};
  }

  void addTransition(const SidedTransition &sided) {
    ir::Transition transition{.source = images_.at(sided.source),
                              .target = images_.at(sided.target),
                              .guard = sided.guard,
                              .assignments = sided.assignments,
                              .origin = sided.origin,
                              .directionTests = sided.directionTests};
    // One that cannot be taken would still cost a label, and locations of monitors.
    if (!monitored_.empty() && piecesOfGuard(plant(), transition, pruner_).guards.empty())
      return;
    transition.label = addMonitorTransitions(sided);
    plant().transitions.push_back(std::move(transition));
  }

  /// Returns their label, or nothing if no monitor takes part.
  std::optional<ir::LabelId> addMonitorTransitions(const SidedTransition &sided) {
    const bool ends = urgent_.location(sided.target).kind == ir::Location::Kind::Final;
    std::optional<ir::LabelId> label;
    for (const PlantSurfaceId surface : monitored_) {
      for (const SideChange &change : monitoredChanges(sided, surface, ends)) {
        if (!label)
          label = addLabel();
        const ir::LocationRef from = monitorAt(surface, sided.source, change.from);
        const ir::LocationRef to = ends ? from : monitorAt(surface, sided.target, change.to);
        network_.process(from.process)
            .transitions.push_back({.source = from.location,
                                    .target = to.location,
                                    .label = label,
                                    .guard = change.condition,
                                    .origin = sided.origin,
                                    .directionTests = change.directionTests});
      }
    }
    return label;
  }

  ir::LabelId addLabel() {
    network_.labels.push_back(urgent_.name + "_move" + std::to_string(++labelCount_));
    return idAt<ir::LabelId>(network_.labels.size() - 1);
  }

  /// None if the monitor of `surface` has no part in the transition.
  [[nodiscard]] std::vector<SideChange> monitoredChanges(const SidedTransition &sided,
                                                         PlantSurfaceId surface, bool ends) const {
    const bool before = isTwoSided(sided.source, surface);
    const bool after = isTwoSided(sided.target, surface);
    if (!before && !after)
      return {};
    if (const auto listed = sided.changes.find(surface); listed != sided.changes.end())
      return listed->second;
    if (ends || before == after)
      return {};
    std::vector<SideChange> kept;
    for (const SignSet side : eachSide(sided_.sides.at(sided.source).at(surface) &
                                       sided_.sides.at(sided.target).at(surface)))
      kept.push_back({side, {}, side});
    return kept;
  }

  /// One for each way in which the monitors can begin.
  void addStarts(ir::InitialTransition start, const SideChanges &sides) {
    const LocationId target = start.targets.front().location;
    std::vector<ir::StatePredicate> ways{{{{id_, images_.at(target)}}, start.condition}};
    for (const PlantSurfaceId surface : monitored_) {
      const auto listed = sides.find(surface);
      std::vector<ir::StatePredicate> options;
      for (const SideChange &change :
           listed != sides.end() ? listed->second : std::vector<SideChange>(1))
        options.push_back({{monitorAt(surface, target, change.to)}, change.condition});
      ways = initialProduct(ways, options);
      llvm::erase_if(
          ways, [&](const ir::StatePredicate &way) { return !pruner_.isPossible(way.condition); });
    }
    for (ir::StatePredicate &way : ways) {
      start.targets = std::move(way.locations);
      start.condition = way.condition;
      plant().starts.push_back(start);
    }
  }

  const ir::Process &urgent_;
  ir::Network &network_;
  Pruner &pruner_;
  SidedPlant sided_;
  ir::ProcessId id_;
  /// The locations of the new plant, by those of the urgent one. All other ids are of the latter.
  std::map<LocationId, LocationId> images_;
  std::set<PlantSurfaceId> monitored_;
  std::map<PlantSurfaceId, ir::ProcessId> monitors_;
  std::map<std::pair<PlantSurfaceId, SignSet>, LocationId> monitorLocations_;
  size_t labelCount_ = 0;
};

} // namespace

void splitAtSurfaces(ir::Network &network, Pruner &pruner) {
  HYDLAC_ASSERT(network.form == ir::Network::Form::Urgent, "only an urgent network is split");
  const std::vector<ir::Process> plants = std::exchange(network.processes, {});
  std::vector<PlantSplitter> splitters;
  splitters.reserve(plants.size());
  for (const ir::Process &plant : plants)
    splitters.emplace_back(plant, network, pruner).split();

  for (ir::StatePredicate &states : std::exchange(network.forbidden, {})) {
    const bool isReached = llvm::all_of(states.locations, [&](ir::LocationRef &ref) {
      const auto image = splitters[indexOf(ref.process)].imageOf(ref.location);
      ref = image.value_or(ref);
      return image.has_value();
    });
    if (isReached)
      network.forbidden.push_back(std::move(states));
  }
  network.form = ir::Network::Form::May;
}

} // namespace hydlac::passes
