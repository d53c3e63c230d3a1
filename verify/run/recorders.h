#pragma once

#include "verify/run/executor.h"

namespace hydlac::verify {

/// Builds a trace from the phases that it is shown.
class TraceRecorder {
public:
  /// Where seams are left out, the pieces of an interval follow each other directly.
  enum class Seams : uint8_t { LeftOut, Kept };

  TraceRecorder(const ir::Program &program, const ir::RunBound &bound,
                Seams seams = Seams::LeftOut);
  /// The token is the new phase's id.
  Continuation record(const ObservedPhase &phase);
  ir::Trace &trace() { return trace_; }

private:
  ir::Trace trace_;
  Seams seams_;
};

/// Collects the state of each trajectory at one time, and keeps nothing else. A case that is not
/// followed is listed with the ending NotSimulated.
class SnapshotRecorder {
public:
  SnapshotRecorder(const ir::Program &program, const ir::Expr &time);
  /// `options` with the bound that this recorder needs.
  [[nodiscard]] RunOptions bounded(RunOptions options) const;
  Continuation record(const ObservedPhase &phase);
  ir::Snapshots &snapshots() { return snapshots_; }

private:
  void add(const ObservedPhase &phase, ir::Snapshot &state) const;

  ir::Snapshots snapshots_;
};

/// The exact trajectories. The program's assertions are events.
ir::Trace simulate(semantics::System &system, RunOptions options);
ir::Snapshots stateAt(semantics::System &system, const ir::Expr &time, const RunOptions &options);

} // namespace hydlac::verify
