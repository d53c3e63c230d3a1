#pragma once

#include "passes/automaton/data_profile.h"
#include "semantics/mode_invariants.h"

namespace hydlac::passes {

/// Guesses about the data of one mode. Each is a candidate for the invariant search.
struct DataFacts {
  /// Those that hold at the first entry and are likely to last. They spare the case split the
  /// values that no run has.
  std::vector<ir::Formula> premises;
  std::vector<ir::Formula> others;
};

/// The ranges of the values that jumps draw, the sets of values that are assigned, the bounds of
/// counters, and the distances between created timers and other clocks.
DataFacts guessDataFacts(const ir::Mode &mode, const semantics::Arrival &first,
                         const DataProfiles &profiles, const std::vector<ir::Symbol> &declared);

} // namespace hydlac::passes
