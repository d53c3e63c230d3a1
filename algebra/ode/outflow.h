#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::algebra::ode {

/// The course of a state whose rate reads a root, such as the level of a tank that drains.
struct Outflow {
  Symbol state;
  /// Stands for the root, and `level` is the state in terms of it.
  Symbol root;
  Expr level;
  /// Of the root, in `Symbol::elapsed()`. It is right for as long as it is not negative.
  Expr course;

  /// `value` along the course.
  [[nodiscard]] Expr along(const Expr &value) const;
};

/// Solves `state' = rate` where that is linear in a root of the state, as Torricelli's law is. If
/// the root may come to zero, one of `invariants` must fail there, so that the flow ends. Throws
/// `Undecided` where the flow has several solutions.
std::optional<Outflow> solveOutflow(Symbol state, const Expr &rate, const Expr &start,
                                    const std::vector<Formula> &invariants, Decider &decider);

} // namespace hydlac::algebra::ode
