#pragma once

#include "algebra/logic/assumptions.h"

namespace hydlac::passes {

/// For one component in one pass; see `Refuter`. Past it, cases are kept rather than refuted.
constexpr size_t solverAllowance = 200'000;

inline algebra::Refuter componentRefuter() { return {1, solverAllowance}; }

} // namespace hydlac::passes
