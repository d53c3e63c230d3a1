#include "passes/urgency/stop_clock.h"

#include "passes/urgency/conditions.h"

namespace hydlac::passes {

Symbol stopClock(ir::ProcessId plant) {
  const auto index = indexOf(plant);
  return Symbol::auxiliary("clock_stop" + (index == 0 ? "" : std::to_string(index + 1)));
}

void stopTime(ir::Network &network, ir::LocationRef where) {
  ir::Process &plant = network.process(where.process);
  const Symbol clock = stopClock(where.process);
  if (!llvm::is_contained(plant.variables, clock)) {
    plant.variables.push_back(clock);
    for (ir::Location &each : plant.locations)
      each.flow.push_back({clock, 0});
    for (ir::StatePredicate &states : network.initial)
      states.condition = states.condition && isZero(clock);
  }
  ir::Location &stopped = plant.location(where.location);
  for (ir::Assignment &rate : stopped.flow)
    rate.value = rate.target == clock ? 1 : 0;
  stopped.invariant = Formula::compare(clock, Relation::LessEqual);
}

ir::LocationId addInstantLocation(ir::Network &network, ir::ProcessId plant, std::string name,
                                  ir::Location::Kind kind) {
  ir::Process &process = network.process(plant);
  const auto isTaken = [&](const ir::Location &other) { return other.name == name; };
  while (llvm::any_of(process.locations, isTaken))
    name += "_" + std::to_string(process.locations.size() + 1);
  ir::Location location{.name = std::move(name), .kind = kind};
  for (const Symbol variable : process.variables)
    location.flow.push_back({variable, 0});
  const ir::LocationId id = process.add(std::move(location));
  stopTime(network, {plant, id});
  return id;
}

} // namespace hydlac::passes
