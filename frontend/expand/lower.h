#pragma once

#include "frontend/expand/evaluator.h"
#include "frontend/frontend.h"

namespace hydlac::frontend {

/// The program of a syntax tree; it is incomplete if errors were reported.
ir::Program lowerProgram(Evaluator &evaluator, Reporter &reporter, StaleAssertions stale);

/// An assertion or a query, which may only name what `program` has. Throws `Failure`.
Formula lowerCondition(const Node &node, const ir::Program &program, Evaluator &evaluator,
                       Reporter &reporter);

} // namespace hydlac::frontend
