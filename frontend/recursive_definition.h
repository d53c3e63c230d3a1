#pragma once

#include "frontend/evaluator.h"
#include "ir/program.h"

namespace hydlac::frontend {

/// A Call that is expanded when a run reaches it. It keeps `evaluator` alive.
ir::Constraint deferredCall(Evaluator &evaluator, const Invocation &invocation);

} // namespace hydlac::frontend
