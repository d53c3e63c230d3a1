#pragma once

#include "ir/network/network.h"
#include "ir/network/refusal.h"

namespace hydlac::backends {

struct ExportedModel {
  std::string model;
  /// SpaceEx's .cfg; empty for the other formats.
  std::string configuration;
  /// Where the model is not exact, or not fit for the tool. The file repeats them.
  std::vector<std::string> warnings;
};

/// Each takes a network that has been through the passes for its tool (passes/urgency/pipeline.h),
/// and throws `ir::ExportRefused` for a function that the format does not have.
ExportedModel exportSpaceEx(const ir::Network &network);
ExportedModel exportFlowStar(const ir::Network &network);
ExportedModel exportDReach(const ir::Network &network);

} // namespace hydlac::backends
