#pragma once

#include "algebra/logic/conjunction.h"

namespace hydlac::algebra {

/// Where conditions use a symbol x only as e^(k*x) or only as log(x), lets x stand for that rising
/// function instead, so that they become polynomials in it.
class VariableChange {
public:
  explicit VariableChange(Conjunction set);

  [[nodiscard]] const Conjunction &changed() const { return set_; }
  /// Moves to the front those symbols that are still inside a transcendental function: only the
  /// first symbol of a decomposition can be solved for there.
  [[nodiscard]] std::vector<Symbol> solvableOrder(std::vector<Symbol> symbols) const;
  /// A range of the changed set, as one of the original.
  [[nodiscard]] Range restored(Range range) const;

private:
  struct Change {
    Symbol symbol;
    /// The k of e^(k*x); zero for the logarithm.
    Rational rate;
    [[nodiscard]] Expr forward(const Expr &value) const;
    [[nodiscard]] Expr backward(const Expr &value) const;
  };

  void tryChange(const Change &change);

  Conjunction set_;
  std::vector<Change> changes_;
};

} // namespace hydlac::algebra
