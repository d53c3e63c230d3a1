#pragma once

#include "semantics/property.h"
#include "semantics/zeno.h"
#include "verify/exact/schedule.h"

namespace hydlac::verify::exact {

/// A component whose interval ends with an event.
struct Hit {
  ComponentId component{};
  std::vector<semantics::SurfaceId> gates;
  /// The surfaces that it is on.
  std::vector<Expr> surfaces;
};

/// One path of a run, at one phase.
struct Case {
  explicit Case(semantics::System &system);

  bool isInstant = true;
  /// At an instant, that it is a seam; in an interval, that it ends on one.
  bool isSeam = false;
  size_t number = 1;
  size_t depth = 1;
  /// Seams since the last instant that was a phase.
  size_t seams = 0;
  size_t parent = 0;
  size_t sibling = 0;
  size_t siblings = 1;
  ir::Ending ending = ir::Ending::None;
  std::string reason;
  std::optional<algebra::Undecided::Cause> cause;
  ir::ModuleSet conflict;

  algebra::Region region;
  std::vector<Symbol> parameters;
  /// With parameters each interval starts a new epoch, so that no question has the whole past in
  /// it.
  Expr epoch;
  /// The start of the phase.
  Moment now;
  /// Empty once the case has turned out to have no points.
  IdVector<ComponentId, ComponentState> parts;
  Schedule schedule;
  /// The components with an event at this instant, or at the end of this interval.
  std::vector<Hit> hits;
  /// Of an interval.
  std::optional<Moment> end;
  /// The interval ends on the time limit, with an instant that is still to be resolved.
  bool endsOnLimit = false;
  /// Between the two steps of an instant: the bounds of the parameters that it made.
  Formula newBounds;
  /// Between the two steps of an interval: the flow that follows each hit.
  std::vector<std::shared_ptr<const semantics::Interval>> chosen;
  semantics::ZenoDetector<Expr> zeno;
};

/// What the steps of one run share.
struct Run {
  const RunOptions &options;
  const Layout &layout;
  semantics::Property assertion;

  [[nodiscard]] bool isSymbolic(const Case &state) const {
    return !state.parameters.empty() || options.arithmetic != nullptr;
  }
  /// The value of a variable or a left limit in the phase that `state` is at.
  [[nodiscard]] std::optional<Expr> valueOf(const Case &state, Symbol symbol) const;
  /// Where that phase does not refute the assertion.
  [[nodiscard]] Formula assertionIn(const Case &state) const;
  /// The value for what the instant numbered `phase` leaves open; a parameter is added to the case.
  Expr openValue(Case &state, Symbol symbol, size_t phase) const;

  /// Copies the case as it is now, as the start of the branches that are still to come.
  using KeepCopy = llvm::function_ref<void()>;
  using Step = llvm::function_ref<void(Case &, CaseDecider &, std::vector<Case> &others, KeepCopy)>;
  /// Runs `step` on each branch of the case's region, and adds what it yields to `results`. What
  /// `step` cannot decide ends that branch. A case without parameters has one branch and is not
  /// copied, so a step that makes a parameter and asks about it must first keep a copy.
  void branchOut(Case &&state, Step step, std::vector<Case> &results) const;
};

/// `state` at the first instant, or at the instant that ends its interval, in every way.
std::vector<Case> nextInstants(Case &&state, const Run &run);
/// The intervals that follow the instant of `state`.
std::vector<Case> nextIntervals(Case &&state, const Run &run);

} // namespace hydlac::verify::exact
