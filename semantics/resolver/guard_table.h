#pragma once

#include "semantics/level_search.h"
#include "semantics/resolver/rules.h"

namespace hydlac::semantics::resolver {

/// A comparison as `form relation level`, where the form has no constant term.
struct Threshold {
  Expr form;
  algebra::Rational level;
  Relation relation;
};
Threshold thresholdOf(const Formula &comparison);

/// Guards that can hold only while one form lies in an interval of their own, sorted by it.
class GuardTable {
public:
  /// Moves into tables those of `guards` that share a bounded form with many others.
  /// `areGated` admits no form with both left limits and present values, since a guard behind a
  /// gate may lack a left limit and be off.
  static std::vector<GuardTable> extract(const RuleTable &rules, std::vector<RuleId> &guards,
                                         bool areGated);

  /// As the guards have it, with or without left limits.
  [[nodiscard]] const Expr &form() const { return form_; }
  void addAll(std::vector<RuleId> &awake) const;
  /// Adds the guards that may hold where the form has `value`, and with `alsoNearby` those that may
  /// hold next to it.
  void addAround(const Expr &value, bool alsoNearby, algebra::Decider &decider,
                 std::vector<RuleId> &awake) const;

private:
  /// The positions among `levels_` at which a guard may hold.
  struct Entry {
    RuleId guard;
    LevelPosition first = LevelPosition::below(0);
    LevelPosition last = LevelPosition::highest();
    /// The greatest `last` of this entry and those before it.
    LevelPosition farthest = LevelPosition::highest();
  };

  GuardTable(const RuleTable &rules, Expr form, const std::vector<RuleId> &guards);
  [[nodiscard]] std::vector<RuleId> between(LevelPosition first, LevelPosition last) const;

  Expr form_;
  std::vector<algebra::Rational> levels_;
  /// By `first`.
  std::vector<Entry> entries_;
};

} // namespace hydlac::semantics::resolver
