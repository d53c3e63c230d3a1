#include "algebra/number/box.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {

bool Box::hasSide(Symbol symbol) const {
  return llvm::any_of(sides_, [&](const Side &side) { return side.symbol == symbol; });
}

std::optional<Bounds> Box::enclose(const Expr &value, long bits) const {
  bool isBounded = true;
  const auto boundsOf = [&](Symbol symbol) {
    for (const Side &side : sides_)
      if (side.symbol == symbol)
        return side.bounds;
    isBounded = false;
    return Bounds{};
  };
  std::optional<Bounds> bounds = encloseOver(value, boundsOf, bits);
  if (!isBounded)
    bounds.reset();
  return bounds;
}

SignSet Box::signsOf(const Expr &value, long bits) const {
  const std::optional<Bounds> bounds = enclose(value, bits);
  return bounds ? signsBetween(bounds->lower.sign(), bounds->upper.sign()) : SignSet::Any;
}

std::pair<Box, Box> Box::halves(size_t side) const {
  const Bounds &whole = sides_[side].bounds;
  std::pair<Box, Box> parts(*this, *this);
  parts.first.sides_[side].bounds.upper = (whole.lower + whole.upper) / 2;
  parts.second.sides_[side].bounds.lower = parts.first.sides_[side].bounds.upper;
  return parts;
}

} // namespace hydlac::algebra
