#include "ir/network/refusal.h"
#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/cover.h"
#include "passes/urgency/passes.h"

#include <llvm/ADT/ArrayRef.h>

#include <map>
#include <set>

namespace hydlac::passes {
namespace {

using ir::Location;
using ir::LocationId;
using ir::LocationRef;
using ir::ProcessId;
using ir::Transition;

constexpr size_t maxSidesInName = 2;

/// A location for each process.
class LocationVector {
public:
  explicit LocationVector(const ir::Network &network) : locations_(network.processes.size()) {}
  [[nodiscard]] LocationRef of(ProcessId process) const {
    return {process, locations_[indexOf(process)]};
  }
  void set(LocationRef ref) { locations_[indexOf(ref.process)] = ref.location; }
  bool operator<(const LocationVector &other) const { return locations_ < other.locations_; }

private:
  std::vector<LocationId> locations_;
};

/// Explores the product of a network from its initial locations.
class Flattener {
public:
  explicit Flattener(const ir::Network &network) : network_(network) {
    for (const ProcessId id : ir::processIds(network)) {
      const ir::Process &process = network.process(id);
      llvm::append_range(product_.variables, process.variables);
      llvm::append_range(product_.warnings, process.warnings);
      for (const Transition &transition : process.transitions) {
        outgoing_[{id, transition.source}].push_back(&transition);
        if (transition.label)
          processesWith_[*transition.label].insert(id);
      }
    }
    for (const ir::StatePredicate &states : network.initial) {
      LocationVector locations(network);
      for (const LocationRef ref : states.locations)
        locations.set(ref);
      initial_.push_back({{{ir::soleProcess, locationAt(locations)}}, states.condition});
    }
  }

  /// False if the product passes `limits`.
  bool explore(const FlatLimits &limits) {
    for (size_t index = 0; index < product_.locations.size(); ++index) {
      const auto source = idAt<LocationId>(index);
      const Facts invariant(product_.location(source).invariant);
      for (const ProcessId leader : ir::processIds(network_)) {
        if (product_.location(source).kind != Location::Kind::Final)
          addTransitionsLedBy(leader, source, invariant);
        if (product_.locations.size() > limits.locations ||
            product_.transitions.size() > limits.transitions)
          return false;
      }
    }
    return true;
  }

  /// Puts the product in the place of the processes that it was made from.
  void replace(ir::Network &network) && {
    for (ir::StatePredicate &states : std::exchange(network.forbidden, {})) {
      if (states.locations.empty()) {
        network.forbidden.push_back(std::move(states));
        continue;
      }
      const LocationRef where = states.locations.front();
      HYDLAC_ASSERT(states.locations.size() == 1 &&
                        network.location(where).kind == Location::Kind::Final,
                    "only a final location is forbidden by name");
      if (const auto found = finals_.find(where); found != finals_.end())
        network.forbidden.push_back({{{ir::soleProcess, found->second}}, states.condition});
    }
    nameLocations();
    network.initial = std::move(initial_);
    network.labels.clear();
    network.processes.clear();
    network.add(std::move(product_));
  }

private:
  LocationId locationAt(const LocationVector &locations) {
    for (const ProcessId process : ir::processIds(network_)) {
      const Location &location = network_.location(locations.of(process));
      if (location.kind != Location::Kind::Final)
        continue;
      // Once one process has ended, it no longer matters where the others are.
      const auto [entry, isNew] = finals_.try_emplace(locations.of(process));
      if (isNew)
        entry->second = add(locations, withAllRates(location));
      return entry->second;
    }
    const auto [entry, isNew] = ids_.try_emplace(locations);
    if (isNew)
      entry->second = add(locations, joined(locations));
    return entry->second;
  }

  LocationId add(const LocationVector &locations, Location location) {
    vectors_.push_back(locations);
    return product_.add(std::move(location));
  }

  /// A letter for each side: `a` for above and `b` for below.
  [[nodiscard]] std::string sidesAt(const LocationVector &locations) const {
    std::string sides;
    for (const ProcessId id : ir::processIds(network_))
      if (const Location &location = network_.location(locations.of(id));
          network_.process(id).kind == ir::Process::Kind::Monitor && !location.invariant.isTrue())
        sides += location.name.front();
    return sides;
  }

  /// Locations that share a name get their sides after it if those are few, and else a number.
  void nameLocations() {
    std::map<std::string, size_t> counts;
    for (const Location &location : product_.locations)
      ++counts[location.name];
    std::set<std::string> taken;
    for (const auto &[name, count] : counts)
      if (count == 1)
        taken.insert(name);
    std::map<std::string, size_t> numbers;
    for (const LocationId id : ir::locationIds(product_)) {
      std::string &name = product_.location(id).name;
      if (counts.at(name) == 1)
        continue;
      const std::string stem = name + "_";
      const std::string sides = sidesAt(vectors_[indexOf(id)]);
      const auto numbered = [&] { return stem + std::to_string(++numbers[stem]); };
      name = sides.empty() || sides.size() > maxSidesInName ? numbered() : stem + sides;
      while (!taken.insert(name).second)
        name = numbered();
    }
  }

  [[nodiscard]] Location withAllRates(Location location) const {
    for (const Symbol variable : product_.variables)
      if (lookUp(location.flow, variable) == nullptr)
        location.flow.push_back({variable, 0});
    return location;
  }

  /// Named after the locations of the plants.
  [[nodiscard]] Location joined(const LocationVector &locations) const {
    Location result;
    std::vector<Formula> bounds;
    for (const ProcessId id : ir::processIds(network_)) {
      const ir::Process &process = network_.process(id);
      const Location &location = network_.location(locations.of(id));
      const bool isMonitor = process.kind == ir::Process::Kind::Monitor;
      llvm::append_range(result.flow, location.flow);
      result.kind = std::max(result.kind, location.kind);
      llvm::append_range(result.definitions, location.definitions);
      bounds.push_back(location.invariant);
      result.known = result.known && location.known;
      if (!isMonitor && (result.name.empty() || process.locations.size() > 1))
        result.name += (result.name.empty() ? "" : "_") + location.name;
    }
    result.invariant = tightestOf(Formula::all(std::move(bounds)));
    return result;
  }

  void addTransitionsLedBy(ProcessId leader, LocationId source, const Facts &invariant) {
    const LocationVector locations = vectors_[indexOf(source)];
    for (const Transition *own : outgoing_[locations.of(leader)]) {
      std::vector<ProcessId> followers;
      if (own->label) {
        const std::set<ProcessId> &processes = processesWith_[*own->label];
        if (*processes.begin() != leader)
          continue;
        followers.assign(std::next(processes.begin()), processes.end());
      }
      LocationVector target = locations;
      target.set({leader, own->target});
      follow({.source = source,
              .label = own->label,
              .guard = own->guard,
              .assignments = own->assignments,
              .origin = own->origin,
              .directionTests = own->directionTests},
             target, followers, invariant);
    }
  }

  /// Joins to `sofar` each way in which `followers` can take its label. They are monitors, so they
  /// assign nothing.
  void follow(Transition sofar, LocationVector target, llvm::ArrayRef<ProcessId> followers,
              const Facts &invariant) {
    if (!pruner_.seemsPossible(sofar.guard && invariant.about(sofar.guard.symbols())))
      return;
    if (followers.empty()) {
      sofar.target = locationAt(target);
      sofar.label.reset();
      product_.transitions.push_back(std::move(sofar));
      return;
    }
    const ProcessId follower = followers.front();
    for (const Transition *own : outgoing_[target.of(follower)]) {
      if (own->label != sofar.label)
        continue;
      HYDLAC_ASSERT(own->assignments.empty(), "only the first process of a label assigns");
      target.set({follower, own->target});
      Transition joint = sofar;
      joint.guard = joint.guard && own->guard;
      llvm::append_range(joint.directionTests, own->directionTests);
      follow(std::move(joint), target, followers.drop_front(), invariant);
    }
  }

  const ir::Network &network_;
  Pruner pruner_;
  std::map<LocationRef, std::vector<const Transition *>> outgoing_;
  std::map<ir::LabelId, std::set<ProcessId>> processesWith_;
  ir::Process product_{.name = "plant"};
  std::vector<ir::StatePredicate> initial_;
  /// For each location of the product.
  std::vector<LocationVector> vectors_;
  std::map<LocationVector, LocationId> ids_;
  std::map<LocationRef, LocationId> finals_;
};

} // namespace

void flatten(ir::Network &network, const FlatLimits &limits) {
  HYDLAC_ASSERT(network.form == ir::Network::Form::Convex, "only a convex network is flattened");
  const auto isTooLarge = [&](const ir::Process &process) {
    return process.locations.size() > limits.locations ||
           (process.kind == ir::Process::Kind::Plant &&
            process.transitions.size() > limits.transitions);
  };
  if (network.isFlat() || llvm::any_of(network.processes, isTooLarge))
    return;
  Flattener flattener(network);
  if (flattener.explore(limits))
    std::move(flattener).replace(network);
}

void flattenOrRefuse(ir::Network &network, const FlatLimits &limits, const std::string &tool) {
  flatten(network, limits);
  if (!network.isFlat())
    throw ir::ExportRefused(tool + " has no networks, and one automaton would need more than " +
                            std::to_string(limits.locations) + " modes or " +
                            std::to_string(limits.transitions) +
                            " jumps; --emit=spaceex can express this model");
}

} // namespace hydlac::passes
