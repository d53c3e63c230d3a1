#pragma once

#include "algebra/formula.h"

namespace hydlac::passes::resolver {

/// The condition on the other symbols under which `formula` has a solution in its unknowns.
/// Throws `Undecided` unless the unknowns are independent of the others or occur linearly.
algebra::Formula project(const algebra::Formula &formula,
                         llvm::function_ref<bool(algebra::Symbol)> isUnknown);

} // namespace hydlac::passes::resolver
