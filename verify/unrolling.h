#pragma once

#include "verify/engine.h"

namespace hydlac::verify {

/// A second chance for a proof that fails where counters are data: with their values in the modes,
/// each value has an invariant of its own. Nothing if that gives no more modes.
std::optional<ir::Automaton> unrollCounters(Subject &subject);

} // namespace hydlac::verify
