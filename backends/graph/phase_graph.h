#pragma once

#include "backends/display.h"
#include "backends/graph/graph.h"
#include "ir/results/phase_graph.h"

namespace hydlac::backends {

/// Folds are dashed, and open phases red.
Graph drawPhaseGraph(const ir::PhaseGraph &graph, const Display &display);
std::string phaseGraphJson(const ir::PhaseGraph &graph, const Display &display);
/// One line: that the graph closed, or why it did not.
std::string phaseGraphSummary(const ir::PhaseGraph &graph);

} // namespace hydlac::backends
