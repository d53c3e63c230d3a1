#pragma once

#include "ir/verdict.h"
#include "verify/executor.h"

namespace hydlac::verify {

/// A variable that only one of the programs has. Such programs cannot be compared.
std::optional<ir::Symbol> unsharedVariable(const ir::Program &first, const ir::Program &second);

/// Do the programs have the same trajectories within `options.bound`? A trajectory is compared
/// until either program has used up its phases. Assertions play no part.
ir::Verdict compareRuns(ir::System &first, ir::System &second, RunOptions options);

} // namespace hydlac::verify
