#pragma once

#include "algebra/logic/formula.h"

#include <llvm/ADT/SmallVector.h>

// Quick ways through sums of rational multiples of symbols. Large programs have little else.
namespace hydlac::algebra {

struct LinearTerm {
  Symbol symbol;
  Rational coefficient;
};
using LinearTerms = llvm::SmallVector<LinearTerm, 4>;

/// Without the constant term; nothing unless `value` is linear over the rationals.
std::optional<LinearTerms> linearTermsOf(const Expr &value);

/// `substituteDefined` with a symbol for each symbol.
Formula renamed(const Formula &formula, llvm::function_ref<Symbol(Symbol)> newName);

} // namespace hydlac::algebra
