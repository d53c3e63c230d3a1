#pragma once

#include "ir/network/network.h"
#include "ir/results/trace.h"

namespace hydlac::passes {

/// The tool that a network is made for.
enum class ExportTarget : uint8_t { SpaceEx, FlowStar, DReach };

/// The names of all passes that make and refine a network, in order.
std::vector<std::string> networkPassNames();
/// Those that run for `target`.
std::vector<std::string> networkPassNames(ExportTarget target);

/// Runs the passes for `target`, or those up to `lastPass`, and checks the network after each.
/// The tool is to look for a failure within `bound`.
///
/// Ensures: after the last of all, the writer for `target` takes the network.
/// Reports: as the passes do (passes.h).
ir::Network encodeUrgency(const ir::Automaton &automaton, ExportTarget target,
                          const ir::RunBound &bound = {}, std::string_view lastPass = {});

/// Throws an `InternalError` that blames `pass` if `checkNetwork` finds a fault.
void requireWellFormed(const ir::Network &network, std::string_view pass);

} // namespace hydlac::passes
