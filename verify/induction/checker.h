// The second opinion on a proof by induction. It shares no code with the search for invariants:
// it rests only on the solver, and on how semantics/ reads a flow and a property in a mode.
#pragma once

#include "verify/induction/certificate.h"

namespace hydlac::verify {

struct InvariantCheck {
  /// Each was found valid. With no `objection`, they make up the proof.
  std::vector<Obligation> obligations;
  /// The step that was not confirmed.
  std::optional<std::string> objection;
};

/// Does `claim` hold on every run of `component`, and show that `property` holds at all times and
/// that no run enters an Unresolved mode?
InvariantCheck checkInvariant(const ir::AutomatonComponent &component, const InvariantClaim &claim,
                              const ir::Formula &property);

} // namespace hydlac::verify
