// Where it cannot be told how a flow goes on, a compiler takes both answers. It is asked about an
// unknown that stands for the answer, so the question is split and remembered like any other. What
// follows from either answer may be spurious, but no run is lost.

#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::semantics {

/// An unknown for a question about `conditions`, given the rates or the values of their symbols. It
/// is the same unknown only for the same arguments, in any order.
algebra::Symbol guessFor(const std::vector<algebra::Formula> &conditions,
                         const std::vector<std::pair<algebra::Symbol, algebra::Expr>> &given);

bool isGuess(algebra::Symbol symbol);

} // namespace hydlac::semantics
