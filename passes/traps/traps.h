// Warnings of programs that mean something else than they seem to. A verdict on one is true, but
// about another system than the user had in mind, so every action gives them. They read only the
// text of the program, in about one pass, and no answer depends on them.
#pragma once

#include "ir/program/program.h"

namespace hydlac::passes {

/// Requires: constraints are typed.
/// Reports:  `window-guard` and `stale-draw`.
void warnAboutTraps(const ir::Program &program, ir::Diagnostics &diagnostics);

} // namespace hydlac::passes
