#pragma once

#include "verify/engine.h"

namespace hydlac::verify {

/// A search leaves a run once it has met the target, and its domain bounds only the values at time
/// 0, so its regions let a later draw be any real. This follows all runs to the last draw that
/// `verdict` names, and keeps each region to what they draw. A draw stays unbounded for the runs
/// that do not make it within the bound, and everywhere if this takes more than its budget.
ir::Verdict keptToDraws(const Task &task, ir::Verdict verdict);

} // namespace hydlac::verify
