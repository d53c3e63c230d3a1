#pragma once

#include "ir/results/verdict.h"
#include "verify/run/checkpoint.h"
#include "verify/run/recorders.h"

namespace hydlac::verify {

struct EnclosureOptions {
  /// Precision is raised until values that depend on no parameter have this many digits.
  int digits = 25;
  /// Go over to enclosures right after time 0, even where there are closed forms.
  bool isForced = false;
  /// Once a goal is known to be met, spend more work on the border of where it is.
  bool outlinesFinely = false;
};

/// Observers that record each phase, and go on with enclosures where a path leaves exact algebra.
/// `options` are those given to `execute`.
Observer recordOrEnclose(semantics::System &system, TraceRecorder &recorder,
                         const RunOptions &options, const EnclosureOptions &settings);
Observer recordOrEnclose(semantics::System &system, SnapshotRecorder &recorder,
                         const RunOptions &options, const EnclosureOptions &settings);

/// True if enclosures may get further than exact algebra did.
bool enclosuresMayHelp(algebra::Undecided::Cause cause);
/// The warning that says when and why a run went over to enclosures.
std::string handoverWarning(const Checkpoint &from, const std::string &reason);

/// What enclosures prove about a goal. In the rest of the checkpoint's region it is never met.
struct EnclosedGoal {
  algebra::Region met = algebra::Region::nothing();
  algebra::Region undecided = algebra::Region::nothing();
  /// Present unless `met` is empty. Its steps are those from the checkpoint on.
  std::optional<ir::Witness> witness;
  /// If `undecided` is not empty: why, and how far all of it was followed without meeting the goal.
  std::string reason;
  ir::RunBound checked;
  bool reachesPhaseBound = false;
};

/// Looks for `goal` on every path from `from` to the bound. A stop request leaves the rest
/// undecided; nothing is thrown.
EnclosedGoal encloseGoal(semantics::System &system, const Checkpoint &from, const ir::Formula &goal,
                         const RunOptions &options, const EnclosureOptions &settings);

} // namespace hydlac::verify
