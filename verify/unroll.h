#pragma once

#include "ir/unrolling.h"
#include "verify/query.h"

namespace hydlac::verify {

/// The query's target in each phase of each case, with the closed forms of the run put in.
ir::Unrolling unroll(ir::System &system, const Query &query);

} // namespace hydlac::verify
