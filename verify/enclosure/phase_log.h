#pragma once

#include "verify/enclosure/slices.h"
#include "verify/enclosure/step_listener.h"
#include "verify/run/executor.h"

#include <map>

namespace hydlac::verify::enclosure {

/// A phase of the enclosure executor. It holds its own data, since it is shown only once its run is
/// known to be kept.
class EnclosedPhase final : public ObservedPhase {
public:
  [[nodiscard]] ir::Quantity startTime() const override { return start_; }
  [[nodiscard]] std::optional<ir::Quantity> endTime() const override { return end_; }
  [[nodiscard]] std::vector<ir::Binding> values() const override { return values_; }
  [[nodiscard]] std::vector<ir::Slice> slices() const override { return slices_; }
  [[nodiscard]] std::vector<ir::Binding> finalValues() const override { return finalValues_; }
  [[nodiscard]] ir::ModuleSet dropped() const override { return dropped_; }
  [[nodiscard]] ir::ModuleSet fired() const override { return fired_; }

private:
  friend class PhaseLog;

  TrajectoryId trajectory_{};
  ir::Quantity start_;
  std::optional<ir::Quantity> end_;
  std::vector<ir::Binding> values_;
  std::vector<ir::Slice> slices_;
  std::vector<ir::Binding> finalValues_;
  ir::ModuleSet dropped_;
  ir::ModuleSet fired_;
};

/// Makes phases of the steps of one run, with the values that `RunOptions` ask for.
class PhaseLog final : public StepListener {
public:
  explicit PhaseLog(const RunOptions &options)
      : timeLimit_(options.bound.time), onlyFinalStates_(options.onlyFinalStates) {}
  /// Sets what a run that is logged must look out for.
  static void prepare(EnclosureTask &task, const RunOptions &options);

  /// In the order to show them. Each `parent` is an index into the result plus 1, or 0.
  std::vector<EnclosedPhase> takePhases();
  /// True if an instant was logged that may be past the time limit.
  [[nodiscard]] bool straddlesTimeLimit() const { return straddlesTimeLimit_; }

  void instant(Path &path) override;
  void depart(Path &path, const FlowPlan &plan) override;
  void segment(Path &path, const FlowpipeSegment &segment) override;
  void point(Path &path) override;
  void close(Path &path) override;
  void leave(Path &path, ir::Ending ending, const std::string &reason) override;
  [[nodiscard]] bool isSettled(bool hadDoubt) const override;

private:
  void sample(const Path &path, const FlowpipeSegment &segment);
  void addFinalValues(const Path &path, std::vector<ir::Binding> values);
  void setEnding(EnclosedPhase &phase, const Path &path, ir::Ending ending,
                 const std::string &reason);

  std::optional<Expr> timeLimit_;
  bool onlyFinalStates_;
  std::vector<EnclosedPhase> phases_;
  /// What has been gathered since a phase was last left. A fork goes on where the steps that it
  /// shares with the fork before it are logged already.
  EnclosedPhase current_;
  Slicer slicer_;
  /// The hull of each trajectory's final values, whose width says if more precision is needed.
  std::map<TrajectoryId, std::vector<ir::Binding>> finalStates_;
  bool straddlesTimeLimit_ = false;
  bool isLoose_ = false;
  /// Some path ends short of the time limit, and some fork does.
  bool fallsShort_ = false;
  bool forkFallsShort_ = false;
};

} // namespace hydlac::verify::enclosure
