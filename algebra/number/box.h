#pragma once

#include "algebra/logic/sign_set.h"
#include "algebra/number/numeric.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/SmallVector.h>

namespace hydlac::algebra {

/// A closed interval for each of some symbols, over which expressions are enclosed by interval
/// arithmetic. Other symbols range over all reals.
class Box {
public:
  struct Side {
    Symbol symbol;
    Bounds bounds;
  };

  /// `symbol` has no side yet.
  void add(Symbol symbol, Bounds bounds) { sides_.push_back({symbol, std::move(bounds)}); }
  [[nodiscard]] bool hasSide(Symbol symbol) const;
  /// In the order in which they were added.
  [[nodiscard]] llvm::ArrayRef<Side> sides() const { return sides_; }

  /// Bounds on `value` throughout the box, computed at `bits` bits; nothing if none are found.
  [[nodiscard]] std::optional<Bounds> enclose(const Expr &value, long bits) const;
  /// The signs within those bounds.
  [[nodiscard]] SignSet signsOf(const Expr &value, long bits) const;

  /// The lower and the upper half along the side of that index. Both hold the cut.
  [[nodiscard]] std::pair<Box, Box> halves(size_t side) const;

private:
  llvm::SmallVector<Side, 2> sides_;
};

} // namespace hydlac::algebra
