#pragma once

#include "verify/enclosure/flowpipe_segment.h"

#include <cmath>

namespace hydlac::verify::enclosure {

/// Is told of each step along the paths of one cell of the parameters, depth first. It is internal
/// to this executor: observers get whole phases, through `PhaseLog`.
class StepListener {
public:
  virtual ~StepListener() = default;

  virtual void instant(Path &path) = 0;
  /// A flow begins: an interval, or if `path.isShown` its next part.
  virtual void depart(Path & /*path*/, const FlowPlan & /*plan*/) {}
  virtual void segment(Path &path, const FlowpipeSegment &segment) = 0;
  /// A point of an interval between two of its parts, or at the time limit.
  virtual void point(Path & /*path*/) {}
  /// The interval ends at the path's time.
  virtual void close(Path & /*path*/) {}
  /// The phase at hand is over and, unless `ending` is None, so is the path. TimeLimit, while the
  /// path's stage is Flow, means that the interval is endless.
  virtual void leave(Path &path, ir::Ending ending, const std::string &reason) = 0;

  /// False drops the path without `leave`.
  [[nodiscard]] virtual bool wants(const Path & /*path*/) const { return true; }
  /// False if the cell should be run again, more precisely or in smaller cells.
  [[nodiscard]] virtual bool isSettled(bool hadDoubt) const { return !hadDoubt; }
  /// True if a witness was found, so that refining further matters less.
  [[nodiscard]] virtual bool hasFoundGoal() const { return false; }
  /// The fewest correct bits of a value that it reports.
  double correctBits = HUGE_VAL;

protected:
  void measure(const ir::Quantity &quantity);
};

} // namespace hydlac::verify::enclosure
