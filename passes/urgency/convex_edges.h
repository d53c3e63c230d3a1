#pragma once

#include "passes/urgency/conditions.h"
#include "passes/urgency/may_automaton.h"

namespace hydlac::backends {

/// Edges with convex guards that together do what `edge` of a plant does, whatever its guard.
/// There is one for each piece of the guard if those are few. Otherwise the guard is tested clause
/// by clause, through transient locations that this adds, so its size does not multiply.
/// `facts` hold in every state that a run has in the source.
std::vector<Edge> convexEdges(MayAutomaton &model, size_t plant, const Edge &edge,
                              const Formula &facts, Pruner &pruner);

} // namespace hydlac::backends
