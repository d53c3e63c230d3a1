#pragma once

#include "verify/enclosure/flowpipe_segment.h"

namespace hydlac::verify::enclosure {

/// The state at which a plan ends, as expressions again.
class EventState {
public:
  /// At `fraction` of `segment`, which starts `elapsed` after its plan. `duration` is the time
  /// since the plan began, if it is known exactly.
  EventState(const FlowpipeSegment &segment, const Ball &elapsed, const TaylorModel &fraction,
             const std::optional<Expr> &duration);

  /// The reduced `gap` is zero here. If it can be solved for a state, that fixes the state.
  void putOn(const Expr &gap);
  /// Must follow every `putOn`.
  void learn(const Expr &reduced, SignSet signs);
  /// `path` moved to this state.
  [[nodiscard]] Path arrive(Path path);

private:
  [[nodiscard]] Expr valueOf(const Expr &reduced) const;
  /// Of an expression over the original states; nothing at a pole.
  [[nodiscard]] std::optional<Expr> limitOf(const Expr &value) const;
  void recogniseImplicitValues();

  const FlowPlan &plan_;
  EnclosureEnvironment known_;
  Ball duration_;
  std::unordered_map<Symbol, Expr> values_;
  /// The states whose value is an unknown of their own.
  std::vector<Symbol> free_;
  std::vector<Expr> zeros_;
};

} // namespace hydlac::verify::enclosure
