#pragma once

#include "ir/program/program.h"

namespace hydlac::passes {

/// The value that a variable has in every phase of every run.
struct ConstantValue {
  ir::Expr value;
  /// The equation that gives it, from the values of the other constants in it.
  const ir::Constraint *definition = nullptr;
};

/// For each of `program.variables`, where the required equations give one. Roles must be inferred.
std::vector<std::optional<ConstantValue>> constantValuesOf(const ir::Program &program);

} // namespace hydlac::passes
