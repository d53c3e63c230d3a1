#pragma once

#include "ir/results/unrolling.h"
#include "verify/query/query.h"

namespace hydlac::verify {

/// The query's target in each phase of each case, with the closed forms of the run put in.
ir::Unrolling unroll(semantics::System &system, const Query &query);

} // namespace hydlac::verify
