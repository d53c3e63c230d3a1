#pragma once

#include "algebra/logic/formula.h"
#include "frontend/syntax/token.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/SmallVector.h>

namespace hydlac::frontend {

using algebra::Expr;
using algebra::Formula;
using algebra::Symbol;

using Mentions = llvm::SmallVector<Symbol, 2>;

/// The value of an expression, and the variables that were written in it.
struct Operand {
  Expr value;
  /// Left to right, even those that cancel.
  Mentions mentions;
  /// The sign of `Infinity`, in place of `value`; 0 for a finite term.
  int infinity = 0;
  /// The quotients, roots and logarithms that were written in it, even those that cancel.
  std::vector<Expr> partialTerms;

  static Operand of(const Expr &value);
  /// Without blanks. Terms with the same text have the same value, mentions and domain.
  [[nodiscard]] std::string toString() const;
  /// Throws `DomainError` for `Infinity`.
  [[nodiscard]] const Expr &finite() const;
  /// Takes over what was written in `part`. Repeated mentions stay.
  void absorb(const Operand &part);
  /// Notes that this has a value only where `term` has one.
  void require(const Expr &term);
};

/// Keeps the first of equal symbols.
void removeRepeats(Mentions &mentions);

// Arithmetic that knows `Infinity` and refuses results past the limits before it computes them.
// `place` is for that refusal. A result with no value throws `DomainError`.

void negate(Operand &term);
Operand add(llvm::ArrayRef<Operand> terms, SourceRange place);
void multiply(Operand &product, const Operand &factor, SourceRange place);
void divide(Operand &quotient, const Operand &divisor, SourceRange place);
Expr raise(const Expr &base, const Expr &exponent, SourceRange place);
void raise(Operand &base, const Operand &exponent, SourceRange place);

/// The derivative in time; of an argument such as `2*x`, it is `2*x'`.
void differentiate(Operand &term, unsigned order, SourceRange place);
/// Puts the mark on each variable.
void takeLeftLimit(Operand &term);

/// Whether `term` has a `floor` or a `sign`, which can jump while its variables do not.
bool hasSteps(const Operand &term);

Formula compare(const Operand &left, TokenKind comparison, const Operand &right);

} // namespace hydlac::frontend
