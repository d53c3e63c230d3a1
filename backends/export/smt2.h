#pragma once

#include "ir/results/unrolling.h"

namespace hydlac::backends {

/// An SMT-LIB 2.6 script in the logic QF_NRA that ends with `(check-sat)`.
std::string toSmt2(const ir::Unrolling &unrolling);

} // namespace hydlac::backends
