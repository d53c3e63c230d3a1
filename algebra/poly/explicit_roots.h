#pragma once

#include "algebra/logic/region.h"
#include "algebra/poly/univariate.h"

namespace hydlac::algebra {

/// The distinct real roots, ascending, written with radicals where that is short. They are right on
/// any connected set around `sample` on which the degree and the number of roots do not change.
/// The last coefficient is not zero at `sample`.
std::vector<Expr> explicitRoots(const Polynomial &polynomial, const Point &sample = {});

} // namespace hydlac::algebra
