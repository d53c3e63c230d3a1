#include "passes/urgency/funnels.h"

#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"
#include "passes/urgency/stop_clock.h"

namespace hydlac::passes {
namespace {

using ir::LocationId;
using ir::soleProcess;
using ir::StatePredicate;

bool spansAllLocations(const StatePredicate &states) { return states.locations.empty(); }

/// The conditions of the forbidden sets that may have a state in one location.
std::vector<Formula> forbiddenAt(const ir::Network &network, LocationId location, Pruner &pruner) {
  const Formula &invariant = network.location({soleProcess, location}).invariant;
  std::vector<Formula> conditions;
  for (const StatePredicate &states : network.forbidden) {
    if (!spansAllLocations(states) && states.locations.front().location != location)
      continue;
    if (states.condition.isTrue())
      return {states.condition};
    if (pruner.seemsPossible(states.condition && factsAbout(invariant, states.condition.symbols())))
      conditions.push_back(states.condition);
  }
  return conditions;
}

} // namespace

void startFromHull(ir::Network &network, const Formula &hull) {
  ir::Process &plant = network.flat();
  // The hull may hold states that the program does not have, so none is forbidden there.
  for (StatePredicate &states : std::exchange(network.forbidden, {})) {
    if (spansAllLocations(states))
      for (const LocationId location : ir::locationIds(plant))
        network.forbidden.push_back({{{soleProcess, location}}, states.condition});
    else
      network.forbidden.push_back(std::move(states));
  }
  const LocationId entry =
      addInstantLocation(network, soleProcess, "entry", ir::Location::Kind::Transient);
  for (const StatePredicate &states : network.initial)
    plant.transitions.push_back(
        {entry, states.locations.front().location, {}, states.condition, {}, "the start"});
  network.initial = {{{{soleProcess, entry}}, hull && isZero(stopClock(soleProcess))}};
}

void funnelInitialSets(ir::Network &network) {
  if (network.initial.empty() || llvm::any_of(network.initial, [&](const StatePredicate &states) {
        return states.locations != network.initial.front().locations;
      }))
    startFromHull(network, {});
}

void funnelForbiddenSets(ir::Network &network) {
  if (llvm::count_if(network.forbidden, spansAllLocations) < 2)
    return;
  ir::Process &plant = network.flat();
  const LocationId failed =
      addInstantLocation(network, soleProcess, "failed", ir::Location::Kind::Final);
  Pruner pruner;
  for (StatePredicate &states :
       std::exchange(network.forbidden, {StatePredicate{{{soleProcess, failed}}, {}}})) {
    if (!spansAllLocations(states)) {
      network.forbidden.push_back(std::move(states));
      continue;
    }
    for (const LocationId id : ir::locationIds(plant))
      if (plant.location(id).kind == ir::Location::Kind::Lasting &&
          pruner.seemsPossible(states.condition && plant.location(id).invariant))
        plant.transitions.push_back({id, failed, {}, states.condition, {}, "an assertion"});
  }
}

void locateForbiddenSets(ir::Network &network) {
  Pruner pruner;
  std::vector<StatePredicate> located;
  for (const LocationId location : ir::locationIds(network.flat()))
    for (const Formula &condition : forbiddenAt(network, location, pruner))
      located.push_back({{{soleProcess, location}}, condition});
  network.forbidden = std::move(located);
}

} // namespace hydlac::passes
