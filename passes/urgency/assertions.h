#pragma once

#include "passes/urgency/conditions.h"

namespace hydlac::passes {

/// Leads the starts and transitions of `plant` at whose instant an assertion fails, and not just
/// after it, to `violated`. Its first ones stand for those of `component`, in order.
void watchInstants(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                   ir::Process &plant, ir::LocationId violated, Pruner &pruner);

/// Forbids the states in which an assertion fails during a flow.
void forbidFailures(const ir::Automaton &automaton, ir::Network &network);

/// What a transition for `jump` stands for, if it leads to the location `target`.
std::string originOf(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                     const ir::Jump &jump, const std::string &target);

} // namespace hydlac::passes
