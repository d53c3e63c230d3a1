#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::algebra {

/// Has `formula` a solution? By the simplex method and a search over its disjunctions, with no
/// solver. A formula that is linear over the rationals is decided unless the search runs out. Any
/// other can only be refuted, by the signs and ranges of its monomials.
Truth decideLinearly(const Formula &formula);

} // namespace hydlac::algebra
