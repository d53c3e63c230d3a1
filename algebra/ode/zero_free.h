#pragma once

#include "algebra/ode/crossing.h"

namespace hydlac::algebra::ode {

/// The lowest derivative of `gap` that is not zero at `time`, if `gap` is smooth there and its
/// Lie chain finds one.
std::optional<Expr> leadingDerivative(const Expr &gap, const Expr &time, Decider &decider);

/// `Never` or `NotBefore`, as far as interval arithmetic shows `gap` to have no zero past `after`.
Crossing zeroFreeStretch(const Expr &gap, const Expr &after, Decider &decider, ParameterBox box);

} // namespace hydlac::algebra::ode
