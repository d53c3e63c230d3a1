#pragma once

#include "ir/program/program.h"

namespace hydlac::backends {

/// The priority graph as DOT. An arrow rises from a weaker module to a stronger one, and optional
/// modules are dashed.
std::string hierarchyDot(const ir::Program &program);

} // namespace hydlac::backends
