#pragma once

#include "ir/results/trace.h"

namespace hydlac::ir {

/// A bounded check as plain formulas, for another solver: the property can fail exactly if one of
/// the cases has a solution.
struct Unrolling {
  struct Case {
    /// The phase's number along its path.
    size_t phase = 0;
    bool isInstant = true;
    /// Over parameters and `Symbol::elapsed()`, the time since the phase began.
    Formula failure;
    /// True if the phase is not algebraic, so `failure` is what hydlac itself solved it to.
    bool isSolved = false;
  };
  const Program *program = nullptr;
  std::string question;
  RunBound bound;
  std::vector<Case> cases;
  /// Each way in which the claim above is not exact.
  std::vector<std::string> gaps;
};

} // namespace hydlac::ir
