#pragma once

#include "algebra/logic/branching.h"
#include "ir/results/trace.h"
#include "semantics/dynamics.h"
#include "verify/run/breakdown.h"
#include "verify/run/checkpoint.h"

#include <functional>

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
  /// A value larger than this (`Expr::size`) ends its path as Undecided, with the cause TooLarge.
  size_t maxValueSize = 200'000;
  Arithmetic *arithmetic = nullptr;
};

/// One phase of one case, valid during the call that it is passed to.
class PhaseView {
public:
  virtual ~PhaseView() = default;

  bool isInstant = true;
  /// From 1 along the path.
  size_t number = 0;
  /// What the observer returned for the phase before; 0 for the first.
  size_t parent = 0;
  /// This phase's place among its siblings, and their number.
  size_t sibling = 0;
  size_t siblings = 1;
  ir::Expr start;
  /// For an interval; missing if it is endless, or if `ending` says that it has no known end.
  std::optional<ir::Expr> duration;
  bool isEndless = false;
  std::vector<ir::Symbol> parameters;
  algebra::Region region;
  /// Not None if the path ends here. With Undecided or Interrupted, nothing is known of this phase
  /// but `start`; with Inconsistency and NotSimulated it has no values.
  ir::Ending ending = ir::Ending::None;
  std::string reason;
  std::optional<algebra::Undecided::Cause> cause;

  /// The value of a variable or a left limit, over parameters and, in an interval,
  /// `Symbol::elapsed()`, the time since `start`. It also answers for `t`.
  [[nodiscard]] virtual std::optional<ir::Expr> valueOf(ir::Symbol symbol) const = 0;
  /// Everything that has a value or a range, as a trace shows it, but over `Symbol::elapsed()`.
  [[nodiscard]] virtual std::vector<ir::Binding> values() const = 0;
  [[nodiscard]] virtual ir::ModuleSet dropped() const = 0;
  /// For Inconsistency, the modules in conflict.
  [[nodiscard]] virtual ir::ModuleSet fired() const = 0;
  /// How a component was resolved. At an instant that is no event of that component, this is the
  /// interval that goes on through it.
  [[nodiscard]] virtual const semantics::Resolution &resolution(size_t component) const = 0;
  /// The component's interval: this one or, at an instant, the one before; null at time 0.
  [[nodiscard]] virtual std::shared_ptr<const semantics::Interval>
  interval(size_t component) const = 0;
  /// For an interval, or an instant that ended as Undecided: the state that it is computed from.
  [[nodiscard]] virtual std::optional<Checkpoint> checkpoint() const = 0;
};

/// What an observer wants after a phase.
struct Continuation {
  /// Passed as `parent` to the phases that follow.
  size_t token = 0;
  bool stopsPath = false;
  bool stopsRun = false;
  /// Go on only in this part of the phase's region, which is not empty.
  std::optional<algebra::Region> region;
};

using Observer = std::function<Continuation(const PhaseView &)>;

/// Runs `system` exactly, depth first, and shows each phase to `observer`. What cannot be decided
/// ends its own path as Undecided; a stop request ends each open path as Interrupted.
void execute(semantics::System &system, const RunOptions &options, const Observer &observer);

} // namespace hydlac::verify
