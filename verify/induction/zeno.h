#pragma once

#include "semantics/mode_invariants.h"

namespace hydlac::verify {

/// True if a run may get to a mode that hides its jumps and its end.
bool reachesUndetermined(const semantics::InvariantSearch &search);

/// False if it is proved that no run ends in infinitely many of `jumps`, and no others, within a
/// finite time. `search` takes them all.
bool mayBeZeno(const semantics::InvariantSearch &search, std::vector<ir::JumpId> jumps);

/// False if that is proved of all jumps, from the invariants that the automaton has.
bool mayBeZeno(const ir::Automaton &automaton);

} // namespace hydlac::verify
