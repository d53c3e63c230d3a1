// The ways into the mode of `ModeTable::undetermined`. `source` is null for a start, and `target`
// is that mode.
#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// Fills in the `reset` of an effect whose instant is known. A state that has no value there is a
/// new choice.
void enterUndetermined(const ir::Mode *source, const ir::Mode &target, ir::Effect &effect);

/// Fills in an effect of whose instant nothing is known but what holds in `target`.
void leapIntoUndetermined(const ir::Mode *source, const ir::Mode &target, ir::Effect &effect);

} // namespace hydlac::passes
