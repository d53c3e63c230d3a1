#pragma once

#include "verify/enclosure/enclosure.h"

namespace hydlac::verify {

/// The checkpoint from which enclosures take over instead of `phase`, if they do. `failure` is why
/// exact algebra failed on the phase, or on a question about it.
std::optional<Checkpoint> handoverAt(const ExactPhase &phase,
                                     std::optional<algebra::Undecided::Cause> failure,
                                     const RunOptions &options, Handover handover);

/// Why they do, unless a question about the phase failed.
std::string reasonToHandOver(const ExactPhase &phase, Handover handover);

/// The warning that says when and why a run went over to enclosures.
std::string handoverWarning(const Checkpoint &from, const std::string &reason);

/// For `execute` with the same `system` and `options`: shows `observer` the exact phases and, from
/// each handover on, the enclosed ones. `system` and `warnings` outlive the result.
ExactObserver withHandover(semantics::System &system, const RunOptions &options,
                           const EnclosureOptions &settings, PhaseObserver observer,
                           std::vector<std::string> &warnings);

} // namespace hydlac::verify
