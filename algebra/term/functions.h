#pragma once

#include "algebra/term/expr.h"

namespace hydlac::algebra {

/// What an atom of this kind would be with another argument. For a Base, that is the argument.
Expr applyFunction(Atom::Kind kind, const Expr &argument);

} // namespace hydlac::algebra
