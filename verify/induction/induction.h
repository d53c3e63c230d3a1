#pragma once

#include "ir/automaton/automaton.h"
#include "ir/results/verdict.h"
#include "verify/induction/certificate.h"

namespace hydlac::verify {

inline constexpr const char *zenoWarning =
    "a run may be Zeno; the proof covers it until the time at which its jumps pile up";

struct Induction {
  std::optional<ir::InductiveInvariant> invariant;
  /// With it: ways in which a run may end short of all time.
  std::vector<std::string> warnings;
  /// With it: the steps of the proof, as its checker has confirmed them.
  std::vector<Obligation> obligations;
  /// Without it: why. That says nothing against the property.
  std::string obstacle;
};

/// Tries to prove that `property` holds at every instant of every run of `automaton`, and that no
/// run enters an Unresolved mode. Throws only `Stopped`.
Induction proveByInduction(const ir::Automaton &automaton, const ir::Formula &property);

} // namespace hydlac::verify
