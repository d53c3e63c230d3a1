#pragma once

#include "algebra/term/expr.h"

namespace hydlac::algebra {

/// A polynomial in one unknown, constant term first.
using Coefficients = std::vector<Expr>;

Coefficients differentiated(const Coefficients &polynomial);

/// The principal subresultant coefficient of index `index`, up to sign; index 0 is the resultant.
/// Where a leading coefficient is not zero, the degree of the common divisor of `a` and `b` is the
/// first index at which this is not zero. Coefficients have no denominators, and `index` is below
/// both degrees.
Expr subresultant(const Coefficients &a, const Coefficients &b, size_t index);

/// Shows `visit` the subresultants by rising index, until it returns false.
void forEachSubresultant(const Coefficients &a, const Coefficients &b,
                         llvm::function_ref<bool(const Expr &)> visit);

/// An expression read as a polynomial in one radical or Root, which is a zero of `definition`.
struct AlgebraicView {
  Coefficients value;
  Coefficients definition;
};
/// `value` has no denominator.
AlgebraicView viewOn(const Expr &value, Atom atom);
/// The view on the outermost such atom with a symbol in it.
std::optional<AlgebraicView> viewOnOutermostRoot(const Expr &value);

/// The polynomial of a Root atom, with denominators cleared.
Coefficients definitionOf(Atom root);

} // namespace hydlac::algebra
