#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::algebra {

/// `state' = rate`, from `start`.
struct InitialValueProblem {
  std::vector<Symbol> states;
  /// Over `states`, parameters and `Symbol::time()`.
  std::vector<Expr> rates;
  /// Over parameters.
  std::vector<Expr> start;
  Expr startTime;
  /// Over `states` and other symbols. The solution is not used past a time at which one fails.
  std::vector<Formula> invariants;
};

/// Each state as an expression in `Symbol::elapsed()`. Where parameters change the shape of the
/// solution, `decider` is asked. Throws `Undecided` (NoClosedForm).
std::vector<Expr> solveInClosedForm(const InitialValueProblem &problem, Decider &decider);

} // namespace hydlac::algebra
