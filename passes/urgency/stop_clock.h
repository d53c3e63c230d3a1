#pragma once

#include "ir/network/network.h"

namespace hydlac::passes {

/// The clock that stops time for a plant: it runs only where time must not pass, and may not pass
/// 0.
ir::Symbol stopClock(ir::ProcessId plant);

/// Lets no time pass in a location, and gives the plant its clock if it has none yet.
void stopTime(ir::Network &network, ir::LocationRef where);

/// Adds a location in which no time passes. It gets a suffix if `name` is taken.
ir::LocationId addInstantLocation(ir::Network &network, ir::ProcessId plant, std::string name,
                                  ir::Location::Kind kind);

} // namespace hydlac::passes
