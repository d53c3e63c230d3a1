#pragma once

#include "ir/program/program.h"

#include <map>
#include <set>

namespace hydlac::passes {

/// How a program writes and tests a variable that only jumps change. It goes by the text alone, so
/// it can suggest facts but proves none.
struct DataProfile {
  /// Its new value is computed from its own left limit.
  bool isCounter = false;
  /// A jump leaves it anywhere in a range.
  bool isDrawn = false;
  /// It gets a value that is not a rational number.
  bool isComputed = false;
  /// The numbers that it is set to, and those that guards compare it with.
  std::set<algebra::Rational> values;
  std::set<algebra::Rational> levels;
  /// The inequalities that constrain it alone.
  std::vector<ir::Formula> bounds;
  /// All its values seem to be whole multiples of this.
  std::optional<algebra::Rational> stride;
};

using DataProfiles = std::map<ir::Symbol, DataProfile>;

/// For those of such variables that a guard reads.
DataProfiles profileData(const ir::Program &program, const ir::Component &component);

} // namespace hydlac::passes
