#pragma once

#include "algebra/poly/univariate.h"

namespace hydlac::algebra {

/// The principal subresultant coefficient of index `index`, up to sign; index 0 is the resultant.
/// Where a leading coefficient is not zero, the degree of the common divisor of `a` and `b` is the
/// first index at which this is not zero. The coefficients have no denominators, and `index` is
/// below both degrees.
Expr subresultant(const Polynomial &a, const Polynomial &b, size_t index);

/// Shows `visit` the subresultants by rising index, until it returns false.
void forEachSubresultant(const Polynomial &a, const Polynomial &b,
                         llvm::function_ref<bool(const Expr &)> visit);

/// An expression read as a polynomial in one radical or Root, which is a zero of `definition`.
struct AlgebraicView {
  Polynomial value;
  Polynomial definition;
};
/// `value` has no denominator.
AlgebraicView viewOn(const Expr &value, Atom atom);
/// The view on the outermost such atom with a symbol in it.
std::optional<AlgebraicView> viewOnOutermostRoot(const Expr &value);

/// The polynomial of a Root atom, with denominators cleared.
Polynomial definitionOf(Atom root);

} // namespace hydlac::algebra
