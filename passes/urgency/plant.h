#pragma once

#include "passes/urgency/conditions.h"

namespace hydlac::backends {

/// A component with nothing left implicit. `variables` are those that are exported. Each has a rate
/// or is an input in every mode, and is reset by each jump or start that changes it, so an
/// algebraic variable follows its definition as a state.
struct Plant : ir::AutomatonComponent {
  /// A Stuck mode, entered where an assertion fails at an instant and not just after it.
  ir::ModeId violated{};
};

Plant makePlant(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                Pruner &pruner, std::vector<std::string> &warnings);

/// An assertion as it reads inside a flow, where each left limit is the present value, and
/// a comparison of what has values only at instants does not fail.
Formula duringFlow(const ir::Automaton &automaton, const Formula &assertion);

} // namespace hydlac::backends
