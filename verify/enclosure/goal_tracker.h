#pragma once

#include "ir/results/verdict.h"
#include "semantics/influence.h"
#include "verify/enclosure/step_listener.h"
#include "verify/run/path_log.h"

namespace hydlac::verify::enclosure {

/// Finds out whether a goal is met at some time: for all parameters of a cell, or for none. It
/// bisects each step as it is taken, so it listens to steps rather than observes phases.
class GoalTracker final : public StepListener {
public:
  GoalTracker(const ir::Program &program, const Formula &goal)
      : avoidance_(!goal), influence_(program, goal) {}

  /// True: for all of them. False: for none.
  [[nodiscard]] Truth result() const;
  /// For a cell that is a point, if a path with no fork meets the goal; without parameters.
  std::optional<ir::Witness> witness;
  /// If the result is unknown: why, and the earliest time and phase at which it may be met.
  std::string reason;
  Ball earliestTime = Ball::undefined();
  size_t earliestPhase = SIZE_MAX;
  bool reachesPhaseBound = false;

  void instant(Path &path) override;
  void depart(Path &path, const FlowPlan &plan) override;
  void segment(Path &path, const FlowpipeSegment &segment) override;
  void point(Path &path) override;
  void leave(Path &path, ir::Ending ending, const std::string &why) override;
  [[nodiscard]] bool wants(const Path &path) const override;
  [[nodiscard]] bool isSettled(bool hadDoubt) const override;
  [[nodiscard]] bool hasFoundGoal() const override { return result() == Truth::True; }

private:
  /// A surface whose zero would meet the goal, and the sign that it last had.
  struct Anchor {
    SignSet sign = SignSet::Any;
    Ball time;
    std::vector<Ball> values;
  };

  void search(Path &path, const FlowpipeSegment &segment, double low, double high, int depth);
  void meetAround(Path &path, const FlowpipeSegment &segment, double middle, double reach);
  void followCrossings(Path &path, const FlowpipeSegment &segment, double low, double high);
  void meet(Path &path, ir::Quantity time, std::vector<ir::Binding> values);
  void suspect(const Path &path, const Ball &time, const std::string &why);
  void suspectAt(const Path &path, const Ball &time, Symbol freeVariable);
  void suspectPresumptions(const Path &path, const semantics::Resolution &phase);

  /// The goal is met where this fails.
  semantics::Property avoidance_;
  semantics::Influence influence_;
  /// A path's token is one of this log, or `metToken` once it has met the goal.
  PathLog<ir::WitnessStep> jumps_;
  IdVector<FlowSurfaceId, Anchor> anchors_;
  int stretches_ = 0;
  bool isMetForCertain_ = false;
  bool isMetOnFork_ = false;
  bool isMissedOnAPath_ = false;
  bool isSuspected_ = false;
  /// False if all that is open has causes which no refinement removes.
  bool mayImprove_ = false;
};

} // namespace hydlac::verify::enclosure
