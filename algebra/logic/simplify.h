#pragma once

#include "algebra/logic/assumptions.h"

namespace hydlac::algebra {

/// `a && b`, without a bound of `a` that a bound of `b` on the same form makes needless.
Formula conjoin(const Formula &a, const Formula &b);

/// A formula with no needless comparison that agrees with `formula` wherever `context` holds.
/// Of two conjuncts that imply each other, the earlier stays.
Formula simplify(const Formula &formula, const Assumptions &context);

/// `formula` with each strict comparison closed. It holds at every limit of points of `formula`.
Formula closureOf(const Formula &formula);

/// `formula` with `true` for each comparison that has such a symbol, so it is implied by `formula`.
Formula forget(const Formula &formula, llvm::function_ref<bool(Symbol)> isForgotten);

} // namespace hydlac::algebra
