#pragma once

#include "semantics/mode_flow.h"

namespace hydlac::verify {

/// `condition`, which is over a program's variables, during a stay in `mode`. A comparison of a
/// variable that has no value there reads as `ifUndetermined`.
ir::Formula during(const ir::Mode &mode, const ir::Formula &condition, bool ifUndetermined);

/// `condition` at the instant of `effect`; `source` is null for a start. A comparison of something
/// that has no value there, as the acceleration at a bounce, cannot fail.
ir::Formula atInstant(const ir::Mode *source, const ir::Effect &effect,
                      const ir::Formula &condition);

} // namespace hydlac::verify
