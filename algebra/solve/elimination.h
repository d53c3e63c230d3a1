#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::algebra {

/// equation = coefficient * symbol + rest, where neither part depends on the symbol.
struct LinearPart {
  Expr coefficient;
  Expr rest;
  [[nodiscard]] Expr solution() const { return -rest / coefficient; }
};
std::optional<LinearPart> linearPart(const Expr &equation, Symbol symbol);

/// The c of a term `c * symbol` in a polynomial. Other terms are not looked at.
std::optional<Rational> linearCoefficient(const Expr &value, Symbol symbol);

/// True for a constant that is proved not to be zero, and for sums such as 1 + x^2.
bool isEvidentlyNonzero(const Expr &value);

/// Expressions known to vanish, by which others are simplified.
class ZeroSet {
public:
  /// `zero` is already reduced. True if it eliminates a variable.
  bool add(const Expr &zero);
  /// Equal to `value` where all members vanish; nothing if `value` is not smooth there.
  [[nodiscard]] std::optional<Expr> reduce(const Expr &value) const;

private:
  std::vector<std::pair<Symbol, Expr>> eliminated_;
  std::vector<Expr> others_;
};

} // namespace hydlac::algebra
