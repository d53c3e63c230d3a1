#pragma once

#include "algebra/logic/assumptions.h"
#include "ir/automaton/values.h"

#include <set>

namespace hydlac::semantics {

using ir::Expr;
using ir::Formula;
using ir::Mode;
using ir::Symbol;

/// Where `value`, or one of its derivatives, may be undefined or jump.
Formula singularitiesOf(const Expr &value);

/// What the flow of one mode says about the states next to a given one. Every answer errs on the
/// side of "may".
class ModeFlow {
public:
  explicit ModeFlow(const Mode &mode);

  /// The rate of change of `value`, if the flow determines it.
  [[nodiscard]] std::optional<Expr> rateOf(const Expr &value) const;
  [[nodiscard]] bool isAtRest(const Expr &value) const;
  /// False if `value` may leap during a stay, through an input or a step function.
  [[nodiscard]] bool isContinuous(const Expr &value) const;
  /// Adds the names of the variables in `symbols`, and of all that steer them through the flow.
  void addSteering(const std::vector<Symbol> &symbols, std::set<std::string> &names) const;
  /// What `known` says of those variables and of resting ones; the rest is forgotten.
  [[nodiscard]] Formula partAbout(const Formula &known, const std::vector<Symbol> &symbols) const;

  /// Holds at each state that ends a stretch on which `condition` holds.
  [[nodiscard]] Formula mayHoldBefore(const Formula &condition) const;
  /// Can be met at each state that starts a stretch on which `condition` holds. It may have
  /// auxiliary symbols for the values that inputs then take.
  [[nodiscard]] Formula mayHoldAfter(const Formula &condition) const;

  /// Where derivatives say nothing about the flow, as for `x' = -x^(1/2)` at 0.
  [[nodiscard]] const Formula &singularities() const { return singularities_; }
  /// This stay without the rates that have singularities.
  [[nodiscard]] ModeFlow withoutSingularRates() const;

private:
  [[nodiscard]] std::optional<Expr> rateOfSymbol(Symbol symbol) const;
  [[nodiscard]] Formula singularitiesInTime(const Expr &value) const;
  [[nodiscard]] Formula boundsLeftBehind(const Formula &condition) const;
  [[nodiscard]] Formula nearby(const Formula &comparison, bool isAfter) const;

  std::unordered_map<Symbol, Expr> rates_;
  std::vector<Symbol> inputs_;
  Formula inputBounds_;
  Formula singularities_;
  mutable std::unordered_map<Formula, Formula> before_;
  mutable std::unordered_map<Formula, Formula> after_;
  mutable std::unordered_map<Formula, Formula> leftBehind_;
};

} // namespace hydlac::semantics
