#pragma once

#include "passes/automaton/composition/stay.h"
#include "semantics/events/event_resolver.h"

namespace hydlac::passes {

/// Finds the jumps that each event has in one mode. Only binding ones get a target.
class EventJumps {
public:
  /// `dynamics` has no rule of `asleep`. All arguments outlive this.
  EventJumps(const Stay &stay, const semantics::EventSplit &events,
             const semantics::RuleSet &asleep, semantics::Dynamics &dynamics,
             semantics::EventResolver &resolver, ModeTable &modes);

  /// False if it turns out to be no reset.
  bool addReset(const semantics::LastingRule &reset);
  /// Throws `Undecided` if it has too many surfaces or cases.
  void addGroup(const semantics::RuleGroup &group);
  /// For the watches of the mode that no group answers for; call it after the groups.
  void addRemainingBorders();
  /// Jumps that set nothing, and end the stay where `watch` changes its truth.
  void addBorder(const semantics::Watch &watch);

  std::vector<ir::Jump> take() { return std::exchange(jumps_, {}); }

private:
  using Watches = std::vector<semantics::Watch>;
  using Cases = std::vector<std::pair<ir::Formula, ir::Jump>>;

  [[nodiscard]] ir::Jump blank() const;
  ir::Jump jumpOf(const semantics::LastingRule &reset, const semantics::ResetOutcome &outcome,
                  const algebra::Assumptions &given);
  void dropHolds(const semantics::ResetOutcome &outcome, ir::Jump &jump);
  [[nodiscard]] ir::Formula arrivalOn(const ir::Expr &surface, const ir::Formula &condition) const;
  void addArrivals(const ir::Formula &guard, const Cases &cases, const algebra::Assumptions &given);
  /// Also tells whether the group has several maximal sets there.
  std::pair<ir::Jump, bool> jumpOf(const semantics::RuleGroup &group, SymbolicCase &current,
                                   const algebra::Assumptions &given);
  ir::Jump jumpOf(const semantics::RuleGroup &group, const semantics::Instant &instant,
                  SymbolicCase &current, const algebra::Assumptions &given);
  void watchSleeper(const ir::Constraint &rule, Watches &watches) const;
  Watches takeWatchesOf(const semantics::RuleGroup &group);
  ir::Formula addEvent(const Watches &watches, const semantics::RuleGroup *group,
                       const algebra::Assumptions &atEnd);
  Cases casesOf(const algebra::Assumptions &given,
                llvm::function_ref<std::optional<ir::Jump>(SymbolicCase &)> work);
  [[nodiscard]] const ir::Expr *valueBefore(ir::Symbol variable) const;

  const Stay &stay_;
  const semantics::EventSplit &events_;
  const semantics::RuleSet &asleep_;
  semantics::Dynamics &dynamics_;
  semantics::EventResolver &resolver_;
  ModeTable &modes_;
  const SymbolicOracle::Filter noFilter_;
  /// Of the mode, as read in it; those that no event answers for yet.
  Watches watches_;
  ir::EventId event_{};
  std::vector<ir::Jump> jumps_;
};

} // namespace hydlac::passes
