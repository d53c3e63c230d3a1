#pragma once

#include "ir/program/program.h"

namespace hydlac::passes {

/// For each of `program.variables`, the value that it has in every phase of every run, where the
/// required equations give one. Roles must be inferred.
std::vector<std::optional<ir::Expr>> constantValuesOf(const ir::Program &program);

} // namespace hydlac::passes
