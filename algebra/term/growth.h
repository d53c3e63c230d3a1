#pragma once

#include "algebra/term/expr.h"

namespace hydlac::algebra {

/// True if `value` is long when written out, and of a shape that multiplies its length with each
/// further root that is taken: a quotient, nested functions, or functions of parameters. A few
/// long numbers, and long plain sums, grow slowly, and do not count.
bool isUnwieldy(const Expr &value);

} // namespace hydlac::algebra
