#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::verify::enclosure {

/// An absolute value, which has no Taylor series where its inside is zero.
struct Kink {
  /// The base of the root, `inside^2`.
  algebra::Atom atom;
  algebra::Expr inside;

  /// `expr` with `side`, which is `inside` or its negative, for the absolute value.
  [[nodiscard]] algebra::Expr replaceIn(const algebra::Expr &expr, const algebra::Expr &side) const;
};

/// An innermost absolute value in `expr` that is not constant.
std::optional<Kink> findKink(const algebra::Expr &expr);

/// `difference relation 0` by cases, with no absolute value.
algebra::Formula withoutKinks(const algebra::Expr &difference, algebra::Relation relation);

} // namespace hydlac::verify::enclosure
