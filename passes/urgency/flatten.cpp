#include "passes/urgency/conditions.h"
#include "passes/urgency/may_automaton.h"

#include <llvm/ADT/ArrayRef.h>

#include <map>
#include <set>

namespace hydlac::backends {
namespace {

/// A location for each part.
using Place = std::vector<size_t>;

/// Explores the product of a network from its initial places.
class Flattener {
public:
  explicit Flattener(const MayAutomaton &network) : network_(network) {
    for (size_t index = 0; index < network.parts.size(); ++index) {
      const Part &part = network.parts[index];
      llvm::append_range(product_.variables, part.variables);
      for (const Edge &edge : part.edges) {
        edgesFrom_[{index, edge.source}].push_back(&edge);
        if (!edge.label.empty())
          partsWith_[edge.label].insert(index);
      }
    }
  }

  std::optional<MayAutomaton> flatten(size_t maxLocations, size_t maxEdges) {
    MayAutomaton flat{network_.program, {}, {}, {}, network_.warnings};
    for (const StateSet &states : network_.initial) {
      Place place(network_.parts.size());
      for (const auto &[part, location] : states.locations)
        place[part] = location;
      flat.initial.push_back({{{0, locationAt(place)}}, states.condition});
    }
    for (size_t source = 0; source < places_.size(); ++source) {
      for (size_t part = 0; part < network_.parts.size(); ++part) {
        if (product_.locations[source].kind != Location::Kind::Final)
          addEdgesLedBy(part, source);
        if (places_.size() > maxLocations || product_.edges.size() > maxEdges)
          return std::nullopt;
      }
    }
    for (const StateSet &states : network_.forbidden) {
      if (states.locations.empty())
        flat.forbidden.push_back(states);
      else if (const auto found = finals_.find(states.locations.front()); found != finals_.end())
        flat.forbidden.push_back({{{0, found->second}}, states.condition});
    }
    flat.parts.push_back(std::move(product_));
    return flat;
  }

private:
  size_t locationAt(const Place &place) {
    for (size_t part = 0; part < place.size(); ++part) {
      const Location &location = network_.parts[part].locations[place[part]];
      if (location.kind != Location::Kind::Final)
        continue;
      // Once one part has ended, it no longer matters where the others are.
      const auto [entry, isNew] = finals_.emplace(std::pair(part, place[part]), places_.size());
      if (isNew)
        add(place, withAllRates(location));
      return entry->second;
    }
    const auto [entry, isNew] = numbers_.emplace(place, places_.size());
    if (isNew)
      add(place, joined(place));
    return entry->second;
  }

  void add(const Place &place, Location location) {
    const std::string stem = location.name;
    for (size_t copy = 2; !names_.insert(location.name).second; ++copy)
      location.name = stem + "_" + std::to_string(copy);
    places_.push_back(place);
    product_.locations.push_back(std::move(location));
  }

  [[nodiscard]] Location withAllRates(Location location) const {
    for (const Symbol variable : product_.variables)
      if (lookUp(location.flow, variable) == nullptr)
        location.flow.push_back({variable, 0});
    return location;
  }

  /// Named after the modes of the plants, with a letter for each side: `m1_ab`.
  [[nodiscard]] Location joined(const Place &place) const {
    Location result;
    std::string sides;
    for (size_t index = 0; index < place.size(); ++index) {
      const Part &part = network_.parts[index];
      const Location &location = part.locations[place[index]];
      llvm::append_range(result.flow, location.flow);
      result.kind = std::max(result.kind, location.kind);
      result.invariant = result.invariant && location.invariant;
      if (!part.isMonitor && (result.name.empty() || part.locations.size() > 1))
        result.name += (result.name.empty() ? "" : "_") + location.name;
      if (part.isMonitor && !location.invariant.isTrue())
        sides += location.name.front();
    }
    if (!sides.empty())
      result.name += "_" + sides;
    return result;
  }

  void addEdgesLedBy(size_t part, size_t source) {
    const Place place = places_[source];
    for (const Edge *edge : edgesFrom_[{part, place[part]}]) {
      std::vector<size_t> followers;
      if (!edge->label.empty()) {
        const std::set<size_t> &parts = partsWith_[edge->label];
        if (*parts.begin() != part)
          continue;
        followers.assign(std::next(parts.begin()), parts.end());
      }
      Place target = place;
      target[part] = edge->target;
      follow({source, 0, "", edge->guard, edge->reset, edge->origin}, edge->label, target,
             followers);
    }
  }

  /// Joins to `edge` each way in which `followers` can take `label`.
  void follow(Edge edge, const std::string &label, Place target, llvm::ArrayRef<size_t> followers) {
    const Formula &invariant = product_.locations[edge.source].invariant;
    if (!pruner_.seemsPossible(edge.guard && factsAbout(invariant, edge.guard.symbols())))
      return;
    if (followers.empty()) {
      edge.target = locationAt(target);
      product_.edges.push_back(std::move(edge));
      return;
    }
    const size_t part = followers.front();
    const Formula guard = edge.guard;
    for (const Edge *own : edgesFrom_[{part, target[part]}]) {
      if (own->label != label)
        continue;
      edge.guard = guard && own->guard;
      target[part] = own->target;
      follow(edge, label, target, followers.drop_front());
    }
  }

  const MayAutomaton &network_;
  Pruner pruner_;
  std::map<std::pair<size_t, size_t>, std::vector<const Edge *>> edgesFrom_;
  std::map<std::string, std::set<size_t>> partsWith_;
  Part product_{"plant"};
  std::vector<Place> places_;
  std::map<Place, size_t> numbers_;
  std::map<std::pair<size_t, size_t>, size_t> finals_;
  std::set<std::string> names_;
};

} // namespace

std::optional<MayAutomaton> flatten(const MayAutomaton &network, size_t maxLocations,
                                    size_t maxEdges) {
  if (network.parts.size() == 1)
    return network;
  return Flattener(network).flatten(maxLocations, maxEdges);
}

} // namespace hydlac::backends
