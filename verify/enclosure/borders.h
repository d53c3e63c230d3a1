// Flows near the border of a root's domain, where they have no Taylor series.
//
// The root becomes a state. Its rate may then have a pole at the border, which a rescaled time
// takes away: h' = 1 - sqrt(h) becomes u' = (1 - u)/2 and t' = u.

#pragma once

#include "verify/enclosure/flow_system.h"

namespace hydlac::verify::enclosure {

/// A border that a flow does not head for at its start, but may later.
struct DistantBorder {
  /// The rate of the radicand, and the first term of that rate at the border.
  Expr rate;
  Expr pull;

  /// Only steers: `rangeOf` encloses a reduced expression at the state at hand.
  [[nodiscard]] bool isApproached(llvm::function_ref<Ball(const Expr &)> rangeOf) const;
};

struct Regularisation {
  /// The changed flow is the true one for as long as these are positive.
  std::vector<Expr> margins;
  std::vector<DistantBorder> distant;
  bool restsOnBorder = false;
  /// True if the flow starts on borders that no one change of time makes smooth.
  bool needsLayer = false;
};

/// Takes the redundant states out of `motion`, and those that rest on a border. Makes it smooth at
/// the borders that it starts on or heads for, of its rates and of `followed`, which are over the
/// original states. Throws `Undecided` where it may have several solutions.
Regularisation regularise(FlowSystem &motion, const EnclosureEnvironment &known,
                          const std::vector<Expr> &followed);

} // namespace hydlac::verify::enclosure
