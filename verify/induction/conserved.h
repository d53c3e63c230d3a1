#pragma once

#include "semantics/mode_flow.h"

namespace hydlac::verify {

/// Functions of degree 1 or 2 in the states of `mode`, and in `t` if `usesTime`, that its flow
/// keeps constant. Sines and cosines of the flow's angles count as states.
std::vector<ir::Expr> conservedQuantities(const ir::Mode &mode, bool usesTime);

/// What the flow would conserve if no state damped itself: energies that friction only lowers.
std::vector<ir::Expr> dissipatedQuantities(const ir::Mode &mode);

} // namespace hydlac::verify
