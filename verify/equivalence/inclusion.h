#pragma once

#include "verify/equivalence/recorded_run.h"

namespace hydlac::verify {

/// Where a trajectory of one run is no longer followed by any trajectory of another.
struct Departure {
  algebra::Region region;
  /// The phase of the first run.
  uint32_t phase = 0;
  ir::Expr time;
  /// The runs still agree at `time`, and differ just after it.
  bool isJustAfter = false;
  /// Empty if one of the runs has no solution here.
  ir::Symbol variable;
  /// Of `variable` in the last trajectory that followed, and the end of its phase.
  std::optional<ir::Expr> otherValue;
  std::optional<ir::Expr> otherEnd;
  /// Values that the first run leaves open here, and that the other does not allow.
  algebra::Point chosen;
};

struct Inclusion {
  std::vector<Departure> departures;
  algebra::Region undecided = algebra::Region::nothing();
  /// Why `undecided` is not empty.
  std::string reason;
  /// True if each parameter of the other run stood for the one of the same name.
  bool sharesParameters = true;
  /// Some comparison ended because one of the runs had used up its phases.
  bool reachesPhaseBound = false;
};

/// Is every trajectory of `run` one of `other`, for as long as both were followed? Regions are over
/// the parameters of `run`.
Inclusion checkInclusion(const RecordedRun &run, const RecordedRun &other);

} // namespace hydlac::verify
