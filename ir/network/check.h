#pragma once

#include "ir/network/network.h"

namespace hydlac::ir {

/// Each way in which `network` breaks the rules of network.h for its form; empty if it is well
/// formed.
std::vector<std::string> checkNetwork(const Network &network);

} // namespace hydlac::ir
