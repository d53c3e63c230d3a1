#pragma once

#include "ir/network/network.h"

namespace hydlac::ir {

/// The processes with their locations, starts and transitions, then the initial and forbidden sets
/// and the warnings. Requires that `checkNetwork` finds no fault.
std::string toString(const Network &network);

} // namespace hydlac::ir
