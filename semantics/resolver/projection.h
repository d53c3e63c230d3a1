#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::semantics::resolver {

/// The condition on the other symbols under which `formula` has a solution in its unknowns.
/// Throws `Undecided` unless the unknowns are independent of the others or occur linearly.
algebra::Formula project(const algebra::Formula &formula,
                         llvm::function_ref<bool(algebra::Symbol)> isUnknown);

} // namespace hydlac::semantics::resolver
