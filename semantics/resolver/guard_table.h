#pragma once

#include "semantics/resolver/rules.h"

namespace hydlac::semantics::resolver {

/// A comparison as `form relation level`, where the form has no constant term.
struct Threshold {
  Expr form;
  algebra::Rational level;
  Relation relation;
};
Threshold thresholdOf(const Formula &comparison);

/// Where `value` lies among ascending `levels`, by binary search: 2i + 1 at level i, and 2i between
/// levels i - 1 and i. `isAlike(i)` says that level i need not be told from the values just above.
size_t locate(const Expr &value, const std::vector<algebra::Rational> &levels,
              algebra::Decider &decider, llvm::function_ref<bool(size_t)> isAlike);

/// Guards that can hold only while one form lies in an interval of their own, sorted by it.
class GuardTable {
public:
  /// Moves into tables those of `guards` that share a bounded form with many others.
  /// `needsLeftLimits` admits only forms that are known before an instant is solved.
  static std::vector<GuardTable> extract(const RuleTable &rules, std::vector<RuleId> &guards,
                                         bool needsLeftLimits);

  /// As the guards have it, with or without left limits.
  [[nodiscard]] const Expr &form() const { return form_; }
  void addAll(std::vector<RuleId> &awake) const;
  /// Adds the guards that may hold where the form has `value`, and with `alsoNearby` those that may
  /// hold next to it.
  void addAround(const Expr &value, bool alsoNearby, algebra::Decider &decider,
                 std::vector<RuleId> &awake) const;

private:
  /// The positions, as `locate` gives them, at which a guard may hold.
  struct Entry {
    RuleId guard;
    size_t first;
    size_t last;
    /// The greatest `last` of this entry and those before it.
    size_t farthest;
  };

  GuardTable(const RuleTable &rules, Expr form, const std::vector<RuleId> &guards);
  [[nodiscard]] std::vector<RuleId> between(size_t first, size_t last) const;

  Expr form_;
  std::vector<algebra::Rational> levels_;
  /// By `first`.
  std::vector<Entry> entries_;
};

} // namespace hydlac::semantics::resolver
