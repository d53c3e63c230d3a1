#pragma once

#include "verify/query/query.h"

namespace hydlac::verify {

/// A variable that only one of the programs has. Such programs cannot be compared.
std::optional<ir::Symbol> unsharedVariable(const ir::Program &first, const ir::Program &second);

/// Do the programs have the same trajectories within `query.bound`? A trajectory is compared
/// until either program has used up its phases. Assertions play no part.
ir::Verdict compareRuns(semantics::System &first, semantics::System &second, const Query &query);

} // namespace hydlac::verify
