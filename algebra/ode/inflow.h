#pragma once

#include "algebra/ode/lie_chain.h"

namespace hydlac::algebra {

/// Where the weak inequality `bound` can go on holding because, on its border, its rate is a sum of
/// roots with positive weights, as that of an empty tank is when others feed it (Nagumo's theorem).
Formula whereOnlyFed(const Formula &bound, RateOf rateOf);

} // namespace hydlac::algebra
