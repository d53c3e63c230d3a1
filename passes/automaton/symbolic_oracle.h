#pragma once

#include "passes/automaton/cases.h"
#include "semantics/dynamics.h"

#include <functional>

namespace hydlac::passes {

/// The value of each variable at one moment, over the states of the mode that is being left.
class SymbolicState {
public:
  /// A variable with no entry in `values` may be anything: it reads as a choice of `phase`.
  SymbolicState(const semantics::Dynamics &dynamics, semantics::Valuation values, ir::Expr time,
                unsigned phase)
      : dynamics_(&dynamics), values_(std::move(values)), time_(std::move(time)), phase_(phase) {}

  [[nodiscard]] const semantics::Valuation &values() const { return values_; }
  /// Null if there is none.
  [[nodiscard]] const ir::Expr *valueOf(semantics::Slot slot) const;
  /// For a variable, its left limit or `t`.
  [[nodiscard]] std::optional<ir::Expr> read(ir::Symbol symbol) const;
  template <class ExprOrFormula>
  [[nodiscard]] ExprOrFormula evaluate(const ExprOrFormula &term) const {
    return term.substitute([&](ir::Symbol symbol) { return read(symbol); });
  }
  /// For the terms of an instant that follows this state, in which present values are choices.
  template <class ExprOrFormula>
  [[nodiscard]] ExprOrFormula evaluateAtInstant(const ExprOrFormula &term) const {
    return term.substitute([&](ir::Symbol symbol) {
      return symbol.kind() == ir::Symbol::Kind::Variable ? choiceFor(symbol) : read(symbol);
    });
  }
  /// The state at `instant`, which follows this one.
  [[nodiscard]] SymbolicState at(const semantics::Instant &instant) const;

private:
  [[nodiscard]] std::optional<ir::Expr> choiceFor(ir::Symbol symbol) const;

  const semantics::Dynamics *dynamics_;
  semantics::Valuation values_;
  ir::Expr time_;
  unsigned phase_;
};

/// Answers the resolver's questions about a symbolic state, each way that a case allows.
class SymbolicOracle final : public semantics::Oracle {
public:
  /// Takes from a question what is given by other means than the case; may be empty.
  using Filter = std::function<ir::Formula(const ir::Formula &)>;

  SymbolicOracle(SymbolicCase &current, const SymbolicState &state, const Filter &filter,
                 bool splitsKinks)
      : case_(current), state_(state), filter_(filter), splitsKinks_(splitsKinks) {}

  bool holds(const ir::Formula &question) override;
  bool refutes(const ir::Formula &question) override {
    return case_.assumptions().reduce(translate(question)).isFalse();
  }
  bool holdsIncidentally(const ir::Formula &question) override {
    return case_.assumptions().reduce(translate(question)).isTrue();
  }
  [[nodiscard]] bool splitsKinks() const override { return splitsKinks_; }
  [[nodiscard]] bool guesses() const override { return true; }

private:
  [[nodiscard]] ir::Formula guessedIfTooLong(const ir::Formula &comparison) const;
  [[nodiscard]] ir::Formula translate(const ir::Formula &question) const;

  SymbolicCase &case_;
  const SymbolicState &state_;
  const Filter &filter_;
  bool splitsKinks_;
  algebra::Refuter noSolver_{0, 0};
  /// The nonlinear questions that hold, as they were asked. Once the values of a jump are put in,
  /// what follows from them is much harder to see.
  std::optional<algebra::Assumptions> granted_;
};

} // namespace hydlac::passes
