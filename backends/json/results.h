#pragma once

#include "backends/display.h"
#include "ir/results/verdict.h"

namespace hydlac::backends {

/// HyLaGI's format, in the subset that webHydLa loads. Values that are left open go under `ranges`.
/// An enclosure has `lower` and `upper`, and its `unique_value` is only a curve to draw.
std::string hydatOf(const ir::Trace &trace, const Display &display);
/// The same tree with each value's difference from its limit, for epsilon mode.
std::string hydatOfDifferences(const ir::Trace &trace, const Display &display);

/// A flat list of phases, with modules and decimals.
std::string traceJson(const ir::Trace &trace, const Display &display);
std::string snapshotsJson(const ir::Snapshots &snapshots, const Display &display);
std::string verdictJson(const ir::Verdict &verdict, const Display &display);

} // namespace hydlac::backends
