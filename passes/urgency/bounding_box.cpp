#include "passes/urgency/bounding_box.h"

#include "algebra/number/numeric.h"

namespace hydlac::passes {
namespace {

/// The least value of an affine expression over a box.
std::optional<Expr> minimumOf(const Expr &value, BoxSides &box) {
  Assignments corner;
  for (const Symbol symbol : value.symbols()) {
    const BoxSide &extent = box[symbol];
    const auto &end = sign(value.derivative(symbol)) < 0 ? extent.upper : extent.lower;
    if (!end)
      return std::nullopt;
    corner.push_back({symbol, *end});
  }
  return assign(value, corner);
}

/// Narrows the box by `excess <= 0`.
void narrow(BoxSides &box, const Expr &excess) {
  for (const Symbol symbol : excess.symbols()) {
    const Expr slope = excess.derivative(symbol);
    const std::optional<Expr> rest = minimumOf(excess - slope * symbol, box);
    if (!rest)
      continue;
    const Expr limit = -*rest / slope;
    const int side = sign(slope);
    std::optional<Expr> &end = side > 0 ? box[symbol].upper : box[symbol].lower;
    if (!end || algebra::trySign(*end - limit) == side)
      end = limit;
  }
}

} // namespace

BoxSides boxAround(const Formula &conjunction) {
  BoxSides box;
  for (const Symbol symbol : conjunction.symbols())
    box[symbol];
  // Bounds pass from one variable to the next in each round.
  for (int round = 0; round < 3; ++round) {
    conjunction.forEachComparison([&](const Formula &each) {
      for (const int side : {1, -1})
        if (!admits(each.relation(), side) && ir::totalDegreeOf(each.difference()) == 1)
          narrow(box, each.difference() * side);
    });
  }
  return box;
}

bool boundsOneVariable(const Formula &comparison) {
  return comparison.symbols().size() == 1 && ir::totalDegreeOf(comparison.difference()) == 1;
}

} // namespace hydlac::passes
