#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::semantics {

/// A state, as far as a property reads it.
struct StateValues {
  /// For a variable, a left limit or `t`; nothing where the value is missing.
  algebra::Substitution valueOf;
  bool isInstant = false;
  /// The instant is at time 0, where no left limit exists.
  bool isStart = false;
};

/// A condition on a program's variables, and the one rule for reading it at a state. There it
/// holds, fails, or is left open.
///
/// A derivative that is missing at an instant does not exist, as `y''` at a bounce, and a
/// comparison of it is passed over. So is one of a left limit at time 0. Any other missing value is
/// free, so it may be anything. A comparison whose value is not real neither holds nor fails. A
/// goal is met where its negation fails.
///
/// Each reading is a condition on the symbols of the state's values.
class Property {
public:
  explicit Property(const ir::Formula &condition = {});

  [[nodiscard]] const ir::Formula &condition() const { return condition_; }
  /// True if each comparison has a real value wherever its variables have one.
  [[nodiscard]] bool isTotal() const { return isTotal_; }

  /// These two are so whatever the free variables are.
  [[nodiscard]] ir::Formula holds(const StateValues &state) const;
  [[nodiscard]] ir::Formula fails(const StateValues &state) const;
  /// Where it fails or has no real value, whatever the free variables are.
  [[nodiscard]] ir::Formula failsOrIsUndefined(const StateValues &state) const;

  /// `fails`, and a free variable that the reading depends on, if there is one.
  [[nodiscard]] std::pair<ir::Formula, ir::Symbol> failsAndFree(const StateValues &state) const;
  /// Where it fails if each comparison of a free variable goes against it.
  [[nodiscard]] ir::Formula mayFail(const StateValues &state) const;

  /// Where the values that are known do not refute it: all that a simulation or an export can
  /// watch. Throws `DomainError` for a comparison that is found to have no real value.
  [[nodiscard]] ir::Formula isUnrefuted(const StateValues &state) const;
  /// The same with `open` in place of each comparison of a missing value, for a reader that has a
  /// third truth value.
  [[nodiscard]] ir::Formula withOpenComparisons(const StateValues &state,
                                                const ir::Formula &open) const;

private:
  ir::Formula condition_;
  /// The condition and its negation, with each comparison joined to its domain.
  ir::Formula truth_;
  ir::Formula falsity_;
  bool isTotal_;
};

/// The conjunction of `assertions`.
ir::Formula allOf(const std::vector<ir::Assertion> &assertions);

/// The value of a variable, a left limit or `t` during a stay in `mode`.
std::optional<ir::Expr> valueDuring(const ir::Mode &mode, ir::Symbol symbol);
/// The same at the instant of `effect`; `source` is null for a start.
std::optional<ir::Expr> valueAtInstant(const ir::Mode *source, const ir::Effect &effect,
                                       ir::Symbol symbol);

} // namespace hydlac::semantics
