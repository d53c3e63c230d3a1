#pragma once

#include "frontend/expand/operand.h"

namespace hydlac::frontend {

bool isFunction(std::string_view name);

/// Applies the function with this name, or with this name in Mathematica: `asin` or `ArcSin`.
/// Throws `Failure` if there is none for so many arguments.
Operand applyFunction(std::string_view name, llvm::ArrayRef<Operand> arguments, SourceRange place);

} // namespace hydlac::frontend
