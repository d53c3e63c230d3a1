#pragma once

#include "backends/graph/graph.h"
#include "ir/automaton/automaton.h"

namespace hydlac::backends {

std::string automatonText(const ir::Automaton &automaton);
std::string automatonJson(const ir::Automaton &automaton);
/// For `toDot` and `toSvg`. Each mode, jump and start has the `id` that `elementId` gives it.
Graph automatonGraph(const ir::Automaton &automaton);

/// `kind` is `mode`, `jump` or `start`.
std::string elementId(std::string_view kind, size_t component, size_t index);

} // namespace hydlac::backends
