#pragma once

#include "algebra/term/expr.h"

#include <span>

namespace hydlac::algebra {

/// True only if `value` is a sum of multiples of `generators`, by factors that are polynomials in
/// their atoms. For a `value` of 1, that proves that the generators have no common zero. None has a
/// denominator. It gives up after `budgets::idealWork`.
bool isInIdeal(const Expr &value, std::span<const Expr> generators);

} // namespace hydlac::algebra
