#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// Where jumps compose: makes one jump of two that stay in their mode, are due at the same states
/// and set different variables.
void joinTwins(ir::AutomatonComponent &component);

/// Adds to `host` all of `guest` but its guard, its target and the values that it demands.
void absorb(ir::Jump &host, const ir::Jump &guest);

} // namespace hydlac::passes
