#pragma once

#include "ir/automaton/automaton.h"
#include "ir/results/verdict.h"

namespace hydlac::verify {

struct SimulationCheck {
  std::optional<ir::Bisimulation> bisimulation;
  /// Without it: why the automata could not be matched. That does not show a difference.
  std::string obstacle;
};

/// Tries to prove that two automata over the same variables have the same trajectories for ever:
/// that each can follow every flow and every jump of the other, with equal values of whatever both
/// give a value. Throws only `Stopped`.
SimulationCheck checkSimulation(const ir::Automaton &first, const ir::Automaton &second);

} // namespace hydlac::verify
