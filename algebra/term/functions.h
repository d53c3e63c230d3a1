#pragma once

#include "algebra/term/expr.h"

namespace hydlac::algebra {

/// What an atom of this kind would be with another argument. For a Base, that is the argument.
/// Throws `Undecided` for a Power, which has two operands.
Expr applyFunction(Atom::Kind kind, const Expr &argument);

/// True if there is a Power atom in `value`, at any depth.
bool hasPower(const Expr &value);

/// `value` with `exp(n * log(b))`, which the solvers can invert, for each Power whose base b is
/// known to be positive.
Expr withPositiveBases(const Expr &value, llvm::function_ref<bool(const Expr &)> isPositive);

} // namespace hydlac::algebra
