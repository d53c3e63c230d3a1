#pragma once

#include "ir/results/verdict.h"

namespace hydlac::ir {

// The promises of trace.h and verdict.h that a result breaks, one sentence each. Any is a bug in
// hydlac. Both may throw `algebra::Undecided`.

std::vector<std::string> checkTrace(const Trace &trace);
std::vector<std::string> checkVerdict(const Verdict &verdict);

} // namespace hydlac::ir
