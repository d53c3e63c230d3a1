#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::algebra {

/// The same condition. Where completing squares shows a polynomial to be a sum of several, such as
/// the square of a speed, it is about their bases: u^2 + v^2 = 0 becomes u = 0 & v = 0.
Formula bySquares(const Formula &formula);

} // namespace hydlac::algebra
