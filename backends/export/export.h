#pragma once

#include "ir/automaton/automaton.h"
#include "passes/urgency/refusal.h"

namespace hydlac::backends {

struct ExportOptions {
  /// How far the other tool is told to look. The model itself does not depend on these.
  std::optional<algebra::Expr> timeBound;
  std::optional<size_t> phaseBound;
};

struct ExportedModel {
  std::string model;
  /// SpaceEx's .cfg; empty for the other formats.
  std::string configuration;
  /// Where the model is not exact, or not fit for the tool. The file repeats them.
  std::vector<std::string> warnings;
};

/// The program's assertions become the forbidden states. All three throw `ExportRefused`.
ExportedModel exportSpaceEx(const ir::Automaton &automaton, const ExportOptions &options);
ExportedModel exportFlowStar(const ir::Automaton &automaton, const ExportOptions &options);
ExportedModel exportDReach(const ir::Automaton &automaton, const ExportOptions &options);

} // namespace hydlac::backends
