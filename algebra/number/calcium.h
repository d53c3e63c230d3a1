#pragma once

#include "algebra/term/expr.h"

namespace hydlac::algebra {

/// Asks Calcium whether a constant is zero. False means only that this was not proved.
bool calciumProvesZero(const Expr &constant);

} // namespace hydlac::algebra
