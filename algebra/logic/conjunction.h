#pragma once

#include "algebra/logic/interval_set.h"

namespace hydlac::algebra {

/// Conditions that all hold, with those on one symbol solved into its range. A comparison is false
/// where it has no real value.
struct Conjunction {
  Conjunction() = default;
  explicit Conjunction(const Formula &formula) { add(formula); }

  void add(const Formula &formula);
  /// `range` is a part of the symbol's present range.
  void setRange(Symbol symbol, const IntervalSet &range);

  [[nodiscard]] const IntervalSet &rangeOf(Symbol symbol) const;
  /// Whether one of `conditions` has the symbol.
  [[nodiscard]] bool couples(Symbol symbol) const;
  [[nodiscard]] std::vector<Symbol> symbols() const;
  [[nodiscard]] Formula formula() const;

  /// All that is linked to `seeds` by conditions.
  [[nodiscard]] Conjunction around(std::vector<Symbol> seeds) const;
  /// Parts that share no symbol.
  [[nodiscard]] std::vector<Conjunction> groups() const;

  /// Signs that `value` may have within the ranges.
  [[nodiscard]] SignSet possibleSigns(const Expr &value) const;
  /// Folds the comparisons that the ranges settle. `formula` is guarded.
  [[nodiscard]] Formula simplified(const Formula &formula) const;
  /// Replaces each symbol whose range is one point.
  [[nodiscard]] Formula withPointsPutIn(const Formula &formula) const;

  bool isFalse = false;
  std::vector<std::pair<Symbol, IntervalSet>> ranges;
  std::vector<Formula> conditions;
};

} // namespace hydlac::algebra
