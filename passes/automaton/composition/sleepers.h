// Guards that are meant for instants are left out while the modes are found, or each pair of balls
// that could roll along in contact would double them. That is right only if no stay breaks them.
#pragma once

#include "passes/automaton/composition/stay.h"

#include <deque>

namespace hydlac::passes {

/// A rule that a stay may break, since its guard holds for a stretch and its consequent does not.
struct Breach {
  const ir::Constraint *rule = nullptr;
  /// For each stay, where the rule is broken.
  std::vector<ir::Formula> conditions;
  /// The values at an instant from which some stay may start with that.
  ir::Formula entry;
};

/// The breaches of `sleepers` that are not proved impossible. `component` has the starts and all
/// jumps of `stays`. If `instantsMatter`, a guard that holds for a stretch is a breach in any case,
/// because the instant at which it stops to hold would be missed.
std::vector<Breach> findBreaches(const std::vector<semantics::LastingRule> &sleepers,
                                 const std::deque<Stay> &stays,
                                 const ir::AutomatonComponent &component, bool instantsMatter);

} // namespace hydlac::passes
