// Enclosures take the sides of kinks themselves, since a set of runs may lie on both.

#pragma once

#include "algebra/logic/piecewise.h"

namespace hydlac::verify::enclosure {

/// An innermost absolute value in `expr` that is not constant.
std::optional<algebra::Break> findKink(const algebra::Expr &expr);

/// `difference relation 0` by cases, with no absolute value. Unlike `algebra::byCases`, it may have
/// a truth where the side is not known, and it has none where `difference` has no value.
algebra::Formula withoutKinks(const algebra::Expr &difference, algebra::Relation relation);

} // namespace hydlac::verify::enclosure
