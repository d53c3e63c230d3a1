#pragma once

#include "ir/results/trace.h"

namespace hydlac::ir {

inline bool isUnbounded(const RunBound &bound) { return !bound.phases && !bound.time; }
/// `bound` or, if there is none, the number of phases after which such a run stops.
RunBound orDefault(RunBound bound);
/// Says so.
std::string defaultBoundMessage();

} // namespace hydlac::ir
