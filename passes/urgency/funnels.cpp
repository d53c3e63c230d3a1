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

/// Flow* counts a state as safe unless all or nothing of a flowpipe that is shorter than 2e-5 is
/// forbidden. This leaves some room.
const algebra::Rational leastTestedStep(1, 20'000);

bool isTestedInPlace(const ir::Network &network, LocationId location,
                     const std::vector<Formula> &conditions) {
  return conditions.size() == 1 && network.settings &&
         network.settings->leastStep >= leastTestedStep &&
         network.flat().location(location).kind == ir::Location::Kind::Lasting;
}

} // namespace

void startFromHull(ir::Network &network, const Formula &hull) {
  ir::Process &plant = network.flat();
  // The hull may hold states that the program does not have, so none is forbidden there.
  for (StatePredicate &states : std::exchange(network.forbidden, {})) {
    if (states.locations.empty())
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
  ir::Process &plant = network.flat();
  std::vector<StatePredicate> kept;
  std::optional<LocationId> failed;
  for (const LocationId id : ir::locationIds(plant)) {
    const std::vector<Formula> conditions = ir::conditionsAt(id, network.forbidden);
    const bool isWhole = llvm::is_contained(conditions, Formula());
    if (isWhole || isTestedInPlace(network, id, conditions)) {
      kept.push_back({{{soleProcess, id}}, isWhole ? Formula() : conditions.front()});
      continue;
    }
    for (const Formula &condition : conditions) {
      if (!failed) {
        failed = addInstantLocation(network, soleProcess, "failed", ir::Location::Kind::Final);
        kept.push_back({{{soleProcess, *failed}}, {}});
      }
      if (plant.location(id).kind == ir::Location::Kind::Final)
        plant.location(id).kind = ir::Location::Kind::Transient;
      plant.transitions.push_back({.source = id,
                                   .target = *failed,
                                   .guard = closureOf(condition),
                                   .origin = "the failure of an assertion"});
    }
  }
  network.forbidden = std::move(kept);
}

} // namespace hydlac::passes
