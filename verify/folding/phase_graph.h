#pragma once

#include "ir/results/phase_graph.h"
#include "ir/results/verdict.h"
#include "verify/run/executor.h"

namespace hydlac::verify {

/// Runs `system` within `options.bound`, and ends each path at a phase that an earlier phase
/// contains: one with the same modules and flow, whose states include all of its own. The time is
/// part of the state only if the program reads it.
ir::PhaseGraph foldPhases(semantics::System &system, RunOptions options);

/// A proof if the graph closes within the bound and `holdsThroughout` is true of every phase met.
/// Then `property`, which is what that function tests, holds in all phases of all runs. There is
/// none if a run has no solution.
std::optional<ir::PhaseGraph>
proveByFolding(semantics::System &system, const RunOptions &options, const ir::Formula &property,
               llvm::function_ref<bool(const ExactPhase &)> holdsThroughout);

} // namespace hydlac::verify
