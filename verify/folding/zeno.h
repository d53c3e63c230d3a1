#pragma once

#include "ir/results/phase_graph.h"

namespace hydlac::verify {

/// False if it is proved that every cycle of the closed `graph` has an interval that lasts at least
/// some fixed time.
bool mayBeZeno(const ir::PhaseGraph &graph);

} // namespace hydlac::verify
