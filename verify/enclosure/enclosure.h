#pragma once

#include "ir/results/verdict.h"
#include "verify/run/executor.h"

namespace hydlac::verify {

/// When a path goes over from exact execution to enclosures.
enum class Handover : uint8_t {
  Never,      ///< It ends as Undecided where exact algebra does.
  WhenNeeded, ///< Where exact algebra ends, and enclosures may get further.
  AtOnce,     ///< Right after time 0, even where there are closed forms.
};

struct EnclosureOptions {
  /// Precision is raised until values that depend on no parameter have this many digits.
  int digits = 25;
  Handover handover = Handover::WhenNeeded;
  /// Once a goal is known to be met, spend more work on the border of where it is.
  bool outlinesFinely = false;
};

/// Encloses every path from `from` to the bound, and shows the phases to `observer`, the first ones
/// with the token `parent`. The parameters may be split into cells, and a cell run several times;
/// only the runs that are kept are shown. Returns how the run that handed over is to go on, or
/// nothing if enclosures could not start; `warnings` then say why.
std::optional<Continuation> enclosePhases(semantics::System &system, const Checkpoint &from,
                                          size_t parent, const RunOptions &options,
                                          const EnclosureOptions &settings,
                                          const PhaseObserver &observer,
                                          std::vector<std::string> &warnings);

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

/// Looks for `goal`, a condition on the variables, on every path from `from` to the bound. A stop
/// request leaves the rest undecided; nothing is thrown.
EnclosedGoal encloseGoal(semantics::System &system, const Checkpoint &from, const ir::Formula &goal,
                         const RunOptions &options, const EnclosureOptions &settings);

} // namespace hydlac::verify
