#pragma once

#include "ir/program/program.h"

// What the tools ask of the form of a term. None of it looks at values.

namespace hydlac::ir {

/// A comparison other than `!=`.
bool isConvexAtom(const Formula &formula);
/// A conjunction of such comparisons, perhaps of none.
bool isConvex(const Formula &formula);
/// Is one of the conjuncts a comparison that does not hold at zero?
bool hasStrictBound(const Formula &conjunction);

/// The atoms of which `value` takes a root, as far as they vary.
std::vector<algebra::Atom> radicandsOf(const Expr &value);

/// The total degree in the variables; nothing if `value` is not a polynomial in them.
std::optional<size_t> totalDegreeOf(const Expr &value);
inline bool hasAffineForm(const Expr &value) { return totalDegreeOf(value).value_or(2) < 2; }

} // namespace hydlac::ir
