#include "verify/run/interrupted_phase.h"

#include "algebra/stop.h"

namespace hydlac::verify {

InterruptedPhase::InterruptedPhase(const algebra::Stopped &stop) {
  number = depth = 1;
  ending = ir::Ending::Interrupted;
  reason = stop.what();
}

InterruptedPhase::InterruptedPhase(const ExactPhase &phase, const algebra::Stopped &stop)
    : ExactPhase(phase) {
  ending = ir::Ending::Interrupted;
  reason = stop.what();
  duration.reset();
  cause.reset();
  isEndless = false;
  mayHoldTimeLimit = false;
}

InterruptedPhase::InterruptedPhase(const ExactPhase &phase, const Continuation &next,
                                   const algebra::Stopped &stop)
    : InterruptedPhase(phase, stop) {
  const algebra::Reprieve reprieve;
  isInstant = !isInstant;
  number += std::exchange(isSeam, false) ? 0 : 1;
  ++depth;
  parent = next.token;
  sibling = 0;
  siblings = 1;
  start = start + phase.duration.value_or(0);
  region = next.region.value_or(region);
}

const semantics::Resolution &InterruptedPhase::resolution(ir::ComponentId /*component*/) const {
  static const semantics::Resolution nothing;
  return nothing;
}

} // namespace hydlac::verify
