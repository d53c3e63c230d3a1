#pragma once

#include "verify/query/query.h"

namespace hydlac::verify {

/// Runs the program again with its parameters fixed at `point`, and returns the run that meets the
/// query's target first, if any is found to. `hint` may name the jumps of one that does.
std::optional<ir::Witness> replay(semantics::System &system, const Query &query,
                                  const algebra::Point &point,
                                  const std::vector<ir::ModuleSet> *hint);

} // namespace hydlac::verify
