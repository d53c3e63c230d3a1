#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::verify {

struct SimulationCheck {
  /// Why the automata could not be matched; empty if they were. It does not show a difference.
  std::string obstacle;
  /// One line for each pair of modes that correspond.
  std::vector<std::string> pairs;

  [[nodiscard]] bool isProof() const { return obstacle.empty(); }
};

/// Tries to prove that two automata over the same variables have the same trajectories for ever:
/// that each can follow every flow and every jump of the other, with equal values of whatever both
/// give a value. Throws `Undecided` only if a stop is requested.
SimulationCheck checkSimulation(const ir::Automaton &first, const ir::Automaton &second);

} // namespace hydlac::verify
