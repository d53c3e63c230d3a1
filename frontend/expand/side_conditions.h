#pragma once

// Simplifying gives a term values that it does not have as written: `sqrt(x)^2` becomes `x`. The
// conditions that were lost are put back here, so that no later stage needs the source.

#include "algebra/logic/formula.h"

#include <llvm/ADT/ArrayRef.h>

namespace hydlac::frontend {

/// A condition for a term to have a value.
struct SideCondition {
  /// One inequality that holds exactly where the condition does.
  algebra::Formula bound;
  /// Both have a value only where the condition holds. There the first is true and the second
  /// false.
  algebra::Formula alwaysTrue;
  algebra::Formula alwaysFalse;
};

/// What `partialTerms` need in order to be real, and `simplified` does not.
std::vector<SideCondition> lostConditions(llvm::ArrayRef<algebra::Expr> partialTerms,
                                          const algebra::Expr &simplified);

/// A guard that is `comparison` where the conditions hold. Elsewhere it has no value, nor has its
/// negation.
algebra::Formula restricted(const algebra::Formula &comparison,
                            llvm::ArrayRef<SideCondition> conditions);

/// The And or the Or of guards. Unlike `Formula::any`, it leaves `sqrt(x) < 1 | sqrt(x) >= 1`
/// without a value for a negative x.
algebra::Formula joinGuards(algebra::Formula::Kind kind, std::vector<algebra::Formula> parts);

} // namespace hydlac::frontend
