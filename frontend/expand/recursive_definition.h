#pragma once

#include "frontend/expand/evaluator.h"
#include "ir/program/program.h"

namespace hydlac::frontend {

/// A Call that is expanded when a run reaches it. It keeps `evaluator` alive.
ir::Constraint deferredCall(Evaluator &evaluator, const DefinitionCall &invocation);

} // namespace hydlac::frontend
