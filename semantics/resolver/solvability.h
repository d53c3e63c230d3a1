#pragma once

#include "semantics/resolver/setting.h"

namespace hydlac::semantics::resolver {

/// Answers what solving an equation depends on: a pivot, a discriminant, the argument of an
/// inverse.
///
/// In an interval the answer is about the time just after the start. Where the start itself does
/// not tell, each answer is tried in turn, and its condition is checked against the flow that
/// results.
class Solvability final : public algebra::Decider {
public:
  Solvability(const Setting &setting, Chooser &chooser) : setting_(setting), chooser_(chooser) {}

  /// `question` is one comparison.
  bool holds(const Formula &question) override;
  /// What the answers since the last call demand throughout the interval.
  std::vector<Watch> takeConditions() { return std::exchange(fresh_, {}); }
  /// All conditions so far that the start did not tell.
  [[nodiscard]] const std::vector<Formula> &picked() const { return picked_; }

private:
  const Setting &setting_;
  Chooser &chooser_;
  std::vector<Formula> known_;
  std::vector<Formula> picked_;
  std::vector<Watch> fresh_;
};

} // namespace hydlac::semantics::resolver
