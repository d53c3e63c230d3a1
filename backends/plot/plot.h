#pragma once

#include "backends/display.h"
#include "ir/results/verdict.h"

namespace hydlac::backends {

/// The variables against time as SVG, at several values of the parameters. Enclosures are bands,
/// and in epsilon mode a second panel for each variable shows its sensitivity.
std::string plotTrace(const ir::Trace &trace, const Display &display);

/// The region of a verdict with parameters as SVG; of more than two, its shadow on the first two.
/// Throws `Undecided` if the bounds of the region cannot be found.
std::string plotRegion(const ir::Verdict &verdict, const Display &display);

} // namespace hydlac::backends
