#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::verify {

inline constexpr const char *zenoWarning =
    "a run may be Zeno; the proof covers it until the time at which its jumps pile up";

struct Induction {
  /// Why there is no proof; empty if there is one. It says nothing against the property.
  std::string obstacle;
  /// How many jumps the argument looks back over; 0 if the invariant alone implies the property.
  size_t depth = 0;
  /// One line for each mode that may be reached.
  std::vector<std::string> invariant;
  /// Ways in which a run may end short of all time.
  std::vector<std::string> warnings;

  [[nodiscard]] bool isProof() const { return obstacle.empty(); }
};

/// Tries to prove that `property` holds at every instant of every run of `automaton`, and that no
/// run enters an Unresolved mode. Throws `Undecided` only if a stop is requested.
Induction proveByInduction(const ir::Automaton &automaton, const ir::Formula &property);

} // namespace hydlac::verify
