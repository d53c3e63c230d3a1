#pragma once

#include "algebra/logic/branching.h"
#include "ir/budgets.h"
#include "semantics/dynamics.h"
#include "verify/run/breakdown.h"
#include "verify/run/checkpoint.h"
#include "verify/run/observer.h"

namespace hydlac::verify {

/// Replaces exact arithmetic on parameters by another reading of it, as epsilon mode does.
class Arithmetic {
public:
  virtual ~Arithmetic() = default;
  /// An equivalent question that `region` can answer. May throw `Undecided`.
  virtual ir::Formula rewrite(const ir::Formula &question, algebra::Branch &branch) = 0;
  /// Called once the bounds of new parameters are assumed, before any question about them.
  virtual void introduce(const std::vector<ir::Symbol> &parameters, algebra::Branch &branch) = 0;
  /// The limit where it is finite; for messages and estimates.
  virtual ir::Expr standardPart(const ir::Expr &value, const algebra::Region &region) = 0;
  /// Applied to each event time and to each value that starts an interval.
  virtual ir::Expr simplify(const ir::Expr &value, algebra::Branch &branch) = 0;
};

struct RunOptions {
  ir::RunBound bound;
  /// Follow every case and every maximal module set, not just the first.
  bool followAll = true;
  /// A condition whose failure is an event that ends the path, as an assertion is in a simulation.
  ir::Formula assertion;
  /// Values for some parameters, to replay one run.
  algebra::Point fixedParameters;
  /// Also resolve an instant that falls exactly on `bound.time`.
  bool includesLastInstant = false;
  /// The observer wants only the states at `bound.time` and the endings. An executor may leave out
  /// the other phases, and the values at other times.
  bool onlyFinalStates = false;
  /// A value larger than this (`Expr::size`) ends its path as Undecided, with the cause TooLarge.
  size_t maxValueSize = budgets::exactValueSize;
  Arithmetic *arithmetic = nullptr;
};

/// A phase of the exact executor, which also has closed forms to offer.
class ExactPhase : public ObservedPhase {
public:
  /// From 1 along the path. Unlike `number`, it counts seams and the pieces that follow them.
  size_t depth = 0;
  /// A piece of an interval other than its first.
  bool followsSeam = false;
  ir::Expr start;
  /// For an interval; missing if it is endless, or if `ending` says that it has no known end.
  std::optional<ir::Expr> duration;
  /// With Undecided.
  std::optional<algebra::Undecided::Cause> cause;

  [[nodiscard]] ir::Quantity startTime() const final { return {start}; }
  [[nodiscard]] std::optional<ir::Quantity> endTime() const final;
  [[nodiscard]] std::vector<ir::Binding> values() const final;
  [[nodiscard]] std::vector<ir::Binding> finalValues() const final;

  /// False for a phase that only says why its path ends.
  [[nodiscard]] bool hasValues() const;
  /// The value of a variable or a left limit, over parameters and, in an interval,
  /// `Symbol::elapsed()`, the time since `start`. It also answers for `t`.
  [[nodiscard]] virtual std::optional<ir::Expr> valueOf(ir::Symbol symbol) const = 0;
  /// `values`, but over `Symbol::elapsed()`.
  [[nodiscard]] virtual std::vector<ir::Binding> closedForms() const = 0;
  /// How a component was resolved. At an instant that is no event of that component, this is the
  /// interval that goes on through it.
  [[nodiscard]] virtual const semantics::Resolution &
  resolution(ir::ComponentId component) const = 0;
  /// The component's interval: this one or, at an instant, the one before; null at time 0.
  [[nodiscard]] virtual std::shared_ptr<const semantics::Interval>
  interval(ir::ComponentId component) const = 0;
  /// For an interval, or an instant that ended as Undecided: the state that it is computed from.
  [[nodiscard]] virtual std::optional<Checkpoint> checkpoint() const = 0;
};

/// For an observer that needs closed forms. Any `PhaseObserver` is one too.
using ExactObserver = std::function<Continuation(const ExactPhase &)>;

/// Runs `system` exactly, depth first, and shows each phase to `observer`. What cannot be decided
/// ends its own path as Undecided; a stop request ends each open path as Interrupted.
void execute(semantics::System &system, const RunOptions &options, const ExactObserver &observer);

} // namespace hydlac::verify
