// A flow that reads a root of g has no Taylor series where g = 0. With u = g^(1/q) in the place of
// one of its states, its rates are smooth again, up to a power of u.

#pragma once

#include "algebra/term/expr.h"

#include <span>

namespace hydlac::algebra {

/// Where a radicand changes its sign.
struct Border {
  /// An irreducible factor of the radicand.
  Expr gap;
  /// The rest of the radicand. Where the root is real, `gap` is zero or has the sign of this.
  Expr cofactor;
  /// Every root of `gap` that was seen is a whole power of the one with this index.
  long index = 1;
};

std::vector<Border> bordersOf(std::span<const Expr> values);

/// `value` with the powers of `root` drawn out of its radicals, which is right where `root` >= 0.
Expr drawOut(const Expr &value, Symbol root);

/// The power of `root` that divides `value`; negative for a pole. `value` is not zero.
long orderIn(const Expr &value, Symbol root);

/// What to give up with where a flow may rest on a border or leave it, as h' = sqrt(h) may at 0.
Undecided severalSolutions(Symbol state);

} // namespace hydlac::algebra
