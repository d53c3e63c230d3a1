#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::passes {

/// Few convex pieces, which may overlap, whose union is `condition` wherever the comparisons among
/// the conjuncts of `context` hold. Nothing if they would be many.
///
/// No solver is asked: comparisons of one form with several levels are related, and all others are
/// taken to be independent. So a piece may be empty for a reason that this does not see.
std::optional<std::vector<algebra::Formula>> coverOf(const algebra::Formula &condition,
                                                     const algebra::Formula &context = {});

/// The convex `bounds`, with those on one form side by side, and none that another implies.
algebra::Formula tightestOf(const algebra::Formula &bounds);

size_t comparisonCount(const algebra::Formula &condition);

} // namespace hydlac::passes
