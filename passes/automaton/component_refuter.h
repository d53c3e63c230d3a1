#pragma once

#include "algebra/logic/assumptions.h"
#include "ir/budgets.h"

namespace hydlac::passes {

inline algebra::Refuter componentRefuter() { return {1, budgets::compilerRefutations}; }

} // namespace hydlac::passes
