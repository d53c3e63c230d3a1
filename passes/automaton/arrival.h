// How the flow of a mode meets a surface.
#pragma once

#include "semantics/mode_flow.h"

namespace hydlac::passes {

/// False if `surface` keeps its value along the flow. Throws `Undecided` if it may leap.
bool moves(const ir::Expr &surface, const semantics::ModeFlow &flow);

/// False only if no stay within `inside` keeps `surface` at zero for a stretch.
bool mayRestOn(const ir::Expr &surface, const semantics::ModeFlow &flow,
               const algebra::Assumptions &inside);

/// Holds where `condition` may have held just before, whatever the inputs were.
ir::Formula mayHaveHeld(const ir::Formula &condition, const semantics::ModeFlow &flow);

/// `condition` where `surface` is zero.
ir::Formula onZeroOf(const ir::Expr &surface, const ir::Formula &condition);

/// The state is on `surface` and was off it just before.
ir::Formula reaching(const ir::Expr &surface, const semantics::ModeFlow &flow,
                     const algebra::Assumptions &inside);

} // namespace hydlac::passes
