#pragma once

// Only for the files of this folder that call Arb.

#include "algebra/number/flint.h"
#include "algebra/validated/ball.h"

#include <arb.h>

namespace hydlac::algebra {

// NOLINTNEXTLINE(misc-redundant-expression): that the two sides agree is the point.
static_assert(sizeof(Ball) == sizeof(arb_struct) && alignof(Ball) == alignof(arb_struct));

inline arb_ptr arbOf(Ball &ball) { return reinterpret_cast<arb_ptr>(&ball); }
inline arb_srcptr arbOf(const Ball &ball) { return reinterpret_cast<arb_srcptr>(&ball); }

} // namespace hydlac::algebra
