#pragma once

#include "frontend/expand/constraints.h"

namespace hydlac::frontend {

/// Expands the hierarchy statements into the modules and priorities of `program`.
///
/// Ensures: occurrences with the same body are one module, and the priorities have no cycle.
/// Reports: errors in all that is expanded, `nothing-declared` and `priority-cycle`.
void expandHierarchy(Evaluator &evaluator, ConstraintLowering &constraints, Reporter &reporter,
                     ir::Program &program);

} // namespace hydlac::frontend
