#pragma once

#include "verify/query/query.h"

namespace hydlac::verify {

/// All that `parts` have found, and all that any of them leaves undecided.
ir::Findings joinFindings(const ir::Program &program, const Query &query,
                          const std::vector<ir::Findings> &parts);

} // namespace hydlac::verify
