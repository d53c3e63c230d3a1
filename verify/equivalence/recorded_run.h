#pragma once

#include "verify/run/executor.h"

namespace hydlac::verify {

/// The values of a phase that are chosen anew at each time: inputs, what is only bounded at an
/// instant, and all that depends on those.
struct OpenValues {
  std::vector<ir::Symbol> variables;
  /// What they must satisfy together. It is over them, parameters and, in an interval, `t`.
  ir::Formula constraint;
};

/// A trace has at most a range for each open value, which does not tell how they are tied.
struct RecordedRun {
  ir::Trace trace;
  /// For each phase of the trace.
  std::vector<OpenValues> open;
  /// A free variable for whose sake runs are missing, if there is one.
  ir::Symbol presumed;
};

RecordedRun recordRun(semantics::System &system, const RunOptions &options);

} // namespace hydlac::verify
