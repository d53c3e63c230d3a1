#pragma once

#include "passes/automaton/data_facts.h"

namespace hydlac::passes {

/// Chooses the facts that the invariant search tries in each mode of a growing component, those
/// that its jumps may take for granted meanwhile, and those that its invariant keeps.
class CandidateFacts {
public:
  CandidateFacts(const ir::AutomatonComponent &component, const DataProfiles &profiles)
      : component_(component), profiles_(profiles) {}

  /// What the start says of each state may stay true of those that rest.
  void noteStart(const ir::Start &start);
  /// For a mode that has its flow and no jumps yet.
  void noteEntry(ir::ModeId id, const semantics::Arrival &first);

  /// What the jumps of a mode may take for granted. The search has yet to prove it.
  [[nodiscard]] ir::Formula premiseOf(ir::ModeId id) const;
  [[nodiscard]] bool hasPremises() const { return hasPremises_; }
  /// Takes back the premises that are not among `facts`. True if there was one.
  bool weakenPremise(ir::ModeId id, const std::vector<ir::Formula> &facts);

  /// For a mode that has its jumps.
  std::vector<ir::Formula> candidatesFor(ir::ModeId id);
  /// Facts about the surfaces of other modes have served their purpose and would only be clutter.
  [[nodiscard]] ir::Formula worthKeeping(ir::ModeId id, std::vector<ir::Formula> facts) const;

private:
  struct ModeData {
    std::vector<ir::Formula> candidates;
    std::vector<ir::Formula> premises;
    size_t revisions = 0;
  };

  [[nodiscard]] std::vector<ir::Expr> surfacesOf(ir::ModeId id) const;

  const ir::AutomatonComponent &component_;
  const DataProfiles &profiles_;
  std::vector<ir::Formula> initialFacts_;
  std::vector<ir::Expr> sharedSurfaces_;
  IdVector<ir::ModeId, ModeData> data_;
  bool hasPremises_ = false;
};

} // namespace hydlac::passes
