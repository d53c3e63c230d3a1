#pragma once

#include "passes/urgency/conditions.h"

namespace hydlac::passes {

/// A guard as a condition to test first, if it has too many pieces, and convex alternatives.
struct GuardPieces {
  std::optional<Formula> tested;
  /// None if the transition cannot be taken.
  std::vector<Formula> guards;
};

/// For a transition between locations of `plant`, in the may form.
GuardPieces piecesOfGuard(const ir::Process &plant, const ir::Transition &transition,
                          Pruner &pruner);

} // namespace hydlac::passes
