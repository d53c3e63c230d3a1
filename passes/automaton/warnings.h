#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// Warns of each gap, and of what modellers get wrong: a state with no consistent set of modules, a
/// variable that nothing determines, a module that is never adopted and a guard that never holds.
void warnAboutModel(const ir::Automaton &automaton, ir::Diagnostics &diagnostics);

} // namespace hydlac::passes
