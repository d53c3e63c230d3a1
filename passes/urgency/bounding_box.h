#pragma once

#include "passes/urgency/conditions.h"

#include <map>

namespace hydlac::passes {

/// Constant bounds on one variable.
struct BoxSide {
  std::optional<Expr> lower;
  std::optional<Expr> upper;

  [[nodiscard]] bool isBounded() const { return lower && upper; }
};
using BoxSides = std::map<Symbol, BoxSide>;

/// A closed box that holds `conjunction`, from its comparisons that are affine. It has an entry for
/// each symbol.
BoxSides boxAround(const Formula &conjunction);

/// Is it a side of a box?
bool boundsOneVariable(const Formula &comparison);

} // namespace hydlac::passes
