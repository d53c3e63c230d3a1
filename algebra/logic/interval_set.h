#pragma once

#include "algebra/logic/region.h"
#include "algebra/number/numeric.h"

#include <llvm/ADT/SmallVector.h>

namespace hydlac::algebra {

/// A constant, with bounds that settle most comparisons.
struct Mark {
  explicit Mark(const Expr &constant) : value(constant), bounds(encloseInDoubles(constant)) {}
  Expr value;
  DoubleBounds bounds;
};

/// The sign of a - b. Throws `Undecided`.
int compare(const Mark &a, const Mark &b);

/// A simple rational strictly between two marks; null stands for no bound.
Rational rationalBetween(const Mark *lower, const Mark *upper);

/// A finite union of intervals with exact ends. Operations throw `Undecided` if two ends cannot be
/// ordered.
class IntervalSet {
public:
  /// The whole line, or nothing.
  explicit IntervalSet(bool isAll = true) : inside_{isAll} {}
  /// All x with `x relation end`.
  IntervalSet(Relation relation, const Expr &end);

  /// Adds a cut above all others, and says whether it and all that is above it belong to the set.
  void append(const Mark &cut, bool atCut, bool above);

  [[nodiscard]] bool isEmpty() const { return cuts_.empty() && !inside_[0]; }
  [[nodiscard]] bool isAll() const { return cuts_.empty() && inside_[0]; }
  /// Null unless the set is one point.
  [[nodiscard]] const Expr *asPoint() const;
  /// The infimum and the supremum; null if infinite.
  [[nodiscard]] const Mark *lowest() const;
  [[nodiscard]] const Mark *highest() const;
  /// Rational bounds on the set, if it is bounded and not empty.
  [[nodiscard]] std::optional<Bounds> box() const;
  /// The signs of its members.
  [[nodiscard]] SignSet signs() const;
  /// The smallest interval around it.
  [[nodiscard]] IntervalSet hull() const;

  [[nodiscard]] std::vector<Range> intervals(Symbol symbol) const;
  [[nodiscard]] Formula formula(Symbol symbol) const;
  /// Rational and in the interior if there is one. The set is not empty.
  [[nodiscard]] Expr sample() const;

  IntervalSet operator~() const;
  friend IntervalSet operator&(const IntervalSet &a, const IntervalSet &b);
  friend IntervalSet operator|(const IntervalSet &a, const IntervalSet &b) { return ~(~a & ~b); }
  /// Equality of form.
  friend bool operator==(const IntervalSet &a, const IntervalSet &b);

private:
  llvm::SmallVector<Mark, 2> cuts_;
  /// Below the first cut, at it, between it and the next, and so on.
  llvm::SmallVector<bool, 8> inside_;
};

} // namespace hydlac::algebra
