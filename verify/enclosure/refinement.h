#pragma once

#include "ir/budgets.h"
#include "verify/enclosure/enclosure.h"
#include "verify/enclosure/parameter_cell.h"
#include "verify/enclosure/runner.h"

#include <climits>

namespace hydlac::verify::enclosure {

/// The run of one cell, as its listener saw it.
struct CellRun {
  ParameterCell cell;
  std::unique_ptr<StepListener> listener;
  RunReport report;

  [[nodiscard]] bool isSettled() const { return listener->isSettled(report.doubt.has_value()); }
};

/// Runs a task from a checkpoint, at rising precision and in ever smaller cells.
class Refinement {
public:
  using MakeListener = std::function<std::unique_ptr<StepListener>()>;
  Refinement(semantics::System &system, const Checkpoint &from, const RunOptions &options,
             const EnclosureOptions &settings, MakeListener makeListener);

  /// May be changed before a run.
  EnclosureTask task;
  /// Points are first run with no more than this accuracy.
  long firstBits = LONG_MAX;

  /// Cells that partition the checkpoint's region, in order. `onceFound` replaces `budget` when a
  /// listener has found its goal. Throws `Undecided` if the region has no box.
  std::vector<CellRun> cover(const budgets::Splitting &budget, const budgets::Splitting &onceFound);
  /// A cell that is a point is run again until it is settled and tight, or more bits do not help.
  CellRun attempt(const ParameterCell &cell);
  /// The bits that the digits asked for take.
  [[nodiscard]] double wantedBits() const { return wantedBits_; }

private:
  CellRun runOnce(const ParameterCell &cell, long bits);
  [[nodiscard]] std::vector<ParameterCell> split(const CellRun &attempt) const;

  semantics::System &system_;
  const Checkpoint &from_;
  MakeListener makeListener_;
  double wantedBits_;
};

} // namespace hydlac::verify::enclosure
