#pragma once

#include "verify/run/executor.h"

namespace hydlac::verify {

/// A state that an instant leaves free gets its parameter only when the next interval starts from
/// it. This wraps `observer` so that it is shown such an instant again, with those values, just
/// before that interval. `system`, `options` and `observer` outlive the result.
ExactObserver withCompletedInstants(const semantics::System &system, const RunOptions &options,
                                    const ExactObserver &observer);

/// An instant after time 0, when it is shown for the first time.
bool isJump(const ExactPhase &phase);

} // namespace hydlac::verify
