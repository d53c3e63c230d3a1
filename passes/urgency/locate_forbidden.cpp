#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"

#include <set>

namespace hydlac::passes {
namespace {

using ir::LocationId;
using ir::LocationRef;
using ir::StatePredicate;

/// The facts that share a variable with `condition`.
Formula factsTouching(const Formula &facts, const Formula &condition) {
  const std::vector<Symbol> symbols = condition.symbols();
  std::vector<Formula> kept = facts.conjuncts();
  std::erase_if(kept, [&](const Formula &fact) { return !mentionsAny(fact.symbols(), symbols); });
  return Formula::all(std::move(kept));
}

class ForbiddenLocator {
public:
  ForbiddenLocator(const ir::Network &network, Pruner &pruner)
      : network_(network), pruner_(pruner) {
    for (const StatePredicate &states : network.forbidden)
      if (states.condition.isTrue() && states.locations.size() == 1)
        whollyForbidden_.insert(states.locations.front());
  }

  /// Sets that are met on the same runs as `states`, or on runs that meet another set.
  std::vector<StatePredicate> locate(const StatePredicate &states) {
    if (!states.locations.empty()) {
      const ir::Location &location = network_.location(states.locations.front());
      const bool isNeeded =
          location.kind != ir::Location::Kind::Lasting || mayHold(states.condition, location);
      return isNeeded ? std::vector{states} : std::vector<StatePredicate>();
    }
    // Hyst takes no set that is just `true`.
    const bool mayStayWhole = !states.condition.isTrue();
    std::optional<std::vector<StatePredicate>> fewest;
    for (const ir::ProcessId process : ir::processIds(network_)) {
      std::vector<StatePredicate> located;
      for (const LocationId location : ir::locationIds(network_.process(process)))
        if (needsTest({process, location}, states.condition))
          located.push_back({{{process, location}}, states.condition});
      if (mayStayWhole && located.size() == network_.process(process).locations.size())
        continue;
      if (!fewest || located.size() < fewest->size())
        fewest = std::move(located);
    }
    return fewest.value_or(std::vector{states});
  }

private:
  bool mayHold(const Formula &condition, const ir::Location &location) {
    return pruner_.seemsPossible(condition &&
                                 factsTouching(location.invariant && location.known, condition));
  }

  bool needsTest(LocationRef where, const Formula &condition) {
    if (whollyForbidden_.contains(where))
      return false;
    const ir::Location &location = network_.location(where);
    if (location.kind == ir::Location::Kind::Lasting)
      return mayHold(condition, location);
    return !network_.isFlat() || mayComeAbout(where, condition);
  }

  /// Nothing flows in the location, so a state there is new only if a start or an assignment made
  /// it.
  bool mayComeAbout(LocationRef where, const Formula &condition) {
    const auto startsSo = [&](const StatePredicate &states) {
      return states.locations.front() == where &&
             pruner_.seemsPossible(states.condition && condition);
    };
    const ir::Process &plant = network_.flat();
    const auto entersSo = [&](const ir::Transition &transition) {
      if (transition.target != where.location)
        return false;
      const Formula before = assign(condition, transition.assignments);
      return mayHold(transition.guard && before && !condition, plant.location(transition.source));
    };
    return llvm::any_of(network_.initial, startsSo) || llvm::any_of(plant.transitions, entersSo);
  }

  const ir::Network &network_;
  Pruner &pruner_;
  std::set<LocationRef> whollyForbidden_;
};

} // namespace

void locateForbiddenSets(ir::Network &network, Pruner &pruner) {
  ForbiddenLocator locator(network, pruner);
  std::vector<StatePredicate> located;
  for (const StatePredicate &states : network.forbidden)
    llvm::append_range(located, locator.locate(states));
  network.forbidden = std::move(located);
}

} // namespace hydlac::passes
