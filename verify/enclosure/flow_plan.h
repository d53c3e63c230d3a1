#pragma once

#include "semantics/implicit_values.h"
#include "verify/enclosure/borders.h"
#include "verify/enclosure/open_values.h"
#include "verify/enclosure/surface_table.h"

namespace hydlac::verify::enclosure {

/// What a run is to look out for, and how closely.
struct EnclosureTask {
  ir::RunBound bound;
  bool followAll = true;
  bool includesLastInstant = false;
  /// Its failure is an event that ends the path.
  Formula assertion;
  /// Compiled for the watcher; it makes no events.
  Formula goal = Formula::constant(false);
  /// Follow each outcome of a doubt, instead of ending the path there.
  bool forks = false;
  Choice choice = Choice::Every;
  bool solvesQuadratics = true;
  /// See `algebra::Integrator`.
  long bits = 0;
};

/// The symbolic plan of a flow from a path's state to the next surface that matters.
class FlowPlan {
public:
  /// A condition that has the truth `holds` until the flow ends.
  struct CompiledWatch {
    Condition condition;
    bool holds = false;
  };

  /// Throws `NeedsRefinement`.
  FlowPlan(const Path &path, const EnclosureTask &task);
  FlowPlan(const FlowPlan &) = delete;
  FlowPlan &operator=(const FlowPlan &) = delete;

  /// The integration keeps the enclosures in it up to date.
  EnclosureEnvironment known;
  [[nodiscard]] const FlowSystem &motion() const { return *motion_; }
  [[nodiscard]] const IdVector<FlowSurfaceId, Surface> &surfaces() const {
    return surfaces_->all();
  }
  [[nodiscard]] const std::vector<Expr> &conserved() const { return surfaces_->conserved(); }
  [[nodiscard]] const std::vector<DistantBorder> &distantBorders() const { return distant_; }
  /// If there is one, the plan is for it alone.
  [[nodiscard]] const std::optional<BoundaryLayer> &layer() const { return layer_; }
  /// Each is a state of the motion, unless that has taken it out.
  [[nodiscard]] const std::vector<semantics::ImplicitValue> &implicitValues() const {
    return implicit_;
  }
  /// With a time limit, its watch is the last.
  [[nodiscard]] const std::vector<CompiledWatch> &watches() const { return watches_; }
  [[nodiscard]] bool hasTimeLimit() const { return hasTimeLimit_; }
  [[nodiscard]] bool isTimeLimitAmong(const std::vector<FlowSurfaceId> &surfaces) const;
  [[nodiscard]] const Condition &goal() const { return goal_; }
  [[nodiscard]] bool failsAssertion() const { return failsAssertion_; }

  /// The variables that have a value, in the order of a trace, and those values, reduced.
  [[nodiscard]] const std::vector<Symbol> &variables() const { return variables_; }
  [[nodiscard]] const std::vector<Expr> &values() const { return values_; }
  /// A variable of `formula` that has no value, if there is one.
  [[nodiscard]] Symbol firstWithoutValue(const Formula &formula) const;
  [[nodiscard]] const algebra::Tape &valueTape() const { return *valueTape_; }

private:
  [[nodiscard]] std::optional<Expr> valueOf(Symbol symbol) const;
  void addImplicitStates(const Path &path, std::vector<FlowSystem::State> &states);
  void makeMotion(const Path &path, const EnclosureTask &task);
  void listValues(const Path &path);
  Condition compileOverVariables(const Formula &formula, const Formula &fallback = {});
  void watchAsItStarts(const Formula &formula);
  void watchGates(const Path &path);
  void watchTimeLimit(const Path &path, const Expr &limit);

  std::optional<FlowSystem> motion_;
  std::vector<DistantBorder> distant_;
  std::optional<BoundaryLayer> layer_;
  std::vector<semantics::ImplicitValue> implicit_;
  std::optional<SurfaceTable> surfaces_;
  std::vector<CompiledWatch> watches_;
  bool hasTimeLimit_ = false;
  Condition goal_;
  bool failsAssertion_ = false;
  std::vector<Symbol> variables_;
  std::vector<Expr> values_;
  std::optional<algebra::Tape> valueTape_;
};

/// The first level of `family` that the state is not above. Throws `NeedsRefinement`.
size_t firstLevelNotBelow(const semantics::SurfaceFamily &family, StateEvaluator &state);

} // namespace hydlac::verify::enclosure
