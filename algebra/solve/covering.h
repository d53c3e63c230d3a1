#pragma once

#include "algebra/logic/conjunction.h"

namespace hydlac::algebra {

/// An interval of one symbol, with what belongs to a set above it.
struct Slab {
  std::optional<Bound> lower;
  std::optional<Bound> upper;
  /// In the next symbol; empty for the last one.
  std::vector<Slab> above;
};

/// The set as ascending disjoint slabs in the first `kept` of `symbols`, with neighbours merged;
/// the other symbols are projected away. `kept` is not 0. Throws `Undecided`.
std::vector<Slab> decompose(const Conjunction &set, const std::vector<Symbol> &symbols,
                            size_t kept);

} // namespace hydlac::algebra
