#pragma once

#include "algebra/number/numeric.h"

namespace hydlac::algebra {

struct ZeroCandidate {
  Expr value;
  bool isCertain = false;
};

/// Constants among which is every isolated zero of `value`, and every end of a stretch of zeros,
/// that lies in `window` and is no edge of its domain. `symbol` is its only symbol. Radicals are
/// removed by resultants and other functions inverted; throws `Undecided` where that fails.
std::vector<ZeroCandidate> zeroCandidates(const Expr &value, Symbol symbol,
                                          const std::optional<Bounds> &window);

} // namespace hydlac::algebra
