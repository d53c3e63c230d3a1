#pragma once

#include "verify/enclosure/refinement.h"

namespace hydlac::verify::enclosure {

/// The checkpoint from which enclosures take over instead of `phase`, if they do. The first time,
/// `warnings` get the reason.
std::optional<Checkpoint> handOver(const PhaseView &phase, const EnclosureOptions &options,
                                   std::vector<std::string> &warnings);

void warnOnce(std::vector<std::string> &warnings, const std::string &warning);
/// Warns if a point's enclosures have fewer digits than were asked for.
void warnIfLoose(const CellRun &attempt, const Refinement &refinement,
                 std::vector<std::string> &warnings);

} // namespace hydlac::verify::enclosure
