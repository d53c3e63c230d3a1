#pragma once

#include "semantics/local_truth.h"
#include "verify/exact/component_state.h"
#include "verify/run/executor.h"

namespace hydlac::verify::exact {

/// Answers questions about parameters on one branch, in the run's arithmetic.
class CaseDecider final : public algebra::Decider {
public:
  CaseDecider(algebra::Branch &branch, Arithmetic *arithmetic)
      : branch_(branch), arithmetic_(arithmetic) {}

  bool holds(const Formula &question) override;
  Expr simplify(const Expr &value);
  /// `value` with a number for each `floor` and `sign` of parameters that has few values here. Each
  /// of those is a case.
  Expr withoutSteps(Expr value);
  [[nodiscard]] Expr standardPart(const Expr &value) const;
  [[nodiscard]] algebra::Branch &branch() const { return branch_; }
  [[nodiscard]] std::optional<algebra::Bounds> boundsOf(Symbol parameter) const;

private:
  std::optional<Expr> integerPartOf(const Expr &value);

  algebra::Branch &branch_;
  Arithmetic *arithmetic_;
};

/// Answers the resolver from the values of one component.
class StateOracle final : public semantics::Oracle {
public:
  /// `valueOf` gives a slot's value. `zeros` are surfaces that the state is known to be on.
  StateOracle(const semantics::Dynamics &dynamics,
              llvm::function_ref<std::optional<Expr>(Slot)> valueOf, const Moment &now,
              const Expr &epoch, std::span<const Expr> zeros, algebra::Decider &decider)
      : dynamics_(dynamics), valueOf_(valueOf), now_(now), epoch_(epoch), zeros_(zeros),
        decider_(decider) {}

  bool holds(const Formula &question) override { return decider_.holds(atState(question)); }
  bool refutes(const Formula &question) override { return atState(question).isFalse(); }

private:
  [[nodiscard]] Formula atState(const Formula &question) const;

  const semantics::Dynamics &dynamics_;
  llvm::function_ref<std::optional<Expr>(Slot)> valueOf_;
  const Moment &now_;
  const Expr &epoch_;
  std::span<const Expr> zeros_;
  algebra::Decider &decider_;
};

/// The truth of `condition`, a formula in `Symbol::elapsed()`, at `offset`.
bool holdsAt(const Formula &condition, const Expr &offset, algebra::Decider &decider);
} // namespace hydlac::verify::exact
