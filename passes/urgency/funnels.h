#pragma once

#include "ir/network/network.h"

namespace hydlac::passes {

/// Gives a flat network one initial set, `hull` in a new transient location. A transition leaves it
/// for each of the old sets, which must lie within `hull`.
void startFromHull(ir::Network &network, const ir::Formula &hull);

} // namespace hydlac::passes
