#pragma once

#include "ir/program/program.h"

#include <unordered_map>

namespace hydlac::ir {

/// How the program writes its comparisons, so that an export can have its coefficients and sides.
/// It is looked up by the difference of a `Formula`, and never changes what a comparison means.
class WrittenForms {
public:
  /// A left limit counts as its variable. Of two ways to write one comparison, the first stays.
  void add(const WrittenSides &sides);
  /// Gives `map(difference)` the images of the sides of `difference`. `map` is linear, as a
  /// derivative or an assignment is, and gives nothing where there is no image.
  void addImage(const Expr &difference, llvm::function_ref<std::optional<Expr>(const Expr &)> map);

  /// Sides that differ by a rational multiple of `difference`, the left one not constant; nothing
  /// if the program has no comparison that is parallel to it.
  [[nodiscard]] std::optional<WrittenSides> sidesOf(const Expr &difference) const;

private:
  std::unordered_map<Expr, WrittenSides> byDifference_;
  /// By the difference without its constant term, if that leaves several terms.
  std::unordered_map<Expr, WrittenSides> byForm_;
};

} // namespace hydlac::ir
