#include "semantics/run_limits.h"

namespace hydlac::semantics {

ir::Ending endingOf(const PhaseFacts &phase, const ir::RunBound &bound) {
  if (phase.failsAssertion)
    return ir::Ending::Assertion;
  if (phase.isOutOfTime)
    return ir::Ending::TimeLimit;
  return bound.phases && phase.number >= *bound.phases ? ir::Ending::StepLimit : ir::Ending::None;
}

} // namespace hydlac::semantics
