#pragma once

#include "algebra/term/expr.h"

namespace hydlac::algebra {

/// Proves that an algebraic constant with no denominator is zero. Resultants give a polynomial over
/// Q of which it is a root, and a ball then shows it to be smaller than any other root can be.
bool annihilatorProvesZero(const Expr &constant);

} // namespace hydlac::algebra
