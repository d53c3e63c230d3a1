#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::verify {

using ComponentSet = std::vector<ir::ComponentId>;

/// The components of `automaton` in `set`, running side by side as one. Throws `Undecided` if
/// that is too large, or if one of several has jumps that compose.
ir::AutomatonComponent productOf(const ir::Automaton &automaton, const ComponentSet &set);

/// The sets of components that must be looked at together when each list of `links` must be. Every
/// component is in one set.
std::vector<ComponentSet> linkedComponents(const ir::Automaton &automaton,
                                           const std::vector<std::vector<ir::Symbol>> &links);

/// The variables of the components in `set`, at order 0 and sorted, without local ones.
std::vector<ir::Symbol> variablesOf(const ir::Automaton &automaton, const ComponentSet &set);

/// Holds at the states of a stay in mode `id` at which no urgent jump is due.
ir::Formula noJumpFrom(const ir::AutomatonComponent &component, ir::ModeId id);

} // namespace hydlac::verify
