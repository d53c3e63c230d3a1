#pragma once

#include "ir/automaton/automaton.h"
#include "ir/results/verdict.h"
#include "semantics/dynamics.h"

namespace hydlac::verify {

/// A program in both of its forms: proofs read the automaton, and counterexamples are runs of the
/// system.
struct Subject {
  const ir::Automaton &automaton;
  semantics::System &system;
};

/// Does `property` hold at every instant of every run, with no bound? Holds comes with a proof and
/// Violated with a replayed run; with neither, the answer is Unknown. `question` is left empty.
ir::Verdict prove(const Subject &subject, const ir::Formula &property);

/// Do two programs over the same variables have the same trajectories, with no bound? Equivalent
/// comes with a proof and Different with a witness; with neither, the answer is Unknown.
ir::Verdict proveEquivalent(const Subject &first, const Subject &second);

} // namespace hydlac::verify
