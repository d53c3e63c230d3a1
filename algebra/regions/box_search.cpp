#include "algebra/interrupt.h"
#include "algebra/regions/decision.h"
#include "algebra/regions/domain.h"

#include <llvm/ADT/STLExtras.h>

#include <deque>

namespace hydlac::algebra {
namespace {

struct Box {
  std::vector<Bounds> sides;
  /// What enclosures over larger boxes left open.
  Formula open;
  size_t depth = 0;
};

/// The range itself if it is bounded, else a part of it to look for a point in.
Bounds searchedPart(const IntervalSet &range) {
  constexpr long reach = 64;
  if (const auto box = range.box())
    return *box;
  const Bounds inside = enclose(range.sample(), 16);
  return {inside.lower - reach, inside.upper + reach};
}

/// A simple point near the middle.
Point centreOf(const Box &box, const std::vector<Symbol> &symbols, const Conjunction &problem) {
  Point point;
  for (size_t index = 0; index < symbols.size(); ++index) {
    const Bounds &side = box.sides[index];
    const Rational margin = (side.upper - side.lower) / 4;
    point.emplace_back(symbols[index],
                       margin.isZero() ? problem.rangeOf(symbols[index]).sample()
                                       : simplestBetween(side.lower + margin, side.upper - margin));
  }
  return point;
}

} // namespace

Decision decideByBoxes(const Conjunction &problem, size_t budget) {
  const std::vector<Symbol> symbols = problem.symbols();
  if (symbols.empty())
    return {};
  const Formula formula = problem.formula();
  std::deque<Box> boxes{{{}, formula}};
  bool isBounded = true;
  for (const Symbol symbol : symbols) {
    boxes[0].sides.push_back(searchedPart(problem.rangeOf(symbol)));
    isBounded = isBounded && problem.rangeOf(symbol).box();
  }
  for (; !boxes.empty() && budget > 0; boxes.pop_front(), --budget) {
    checkInterrupt();
    Box &box = boxes.front();
    const auto sideOf = [&](Symbol symbol) {
      return box.sides[static_cast<size_t>(llvm::find(symbols, symbol) - symbols.begin())];
    };
    const long bits = 64 + static_cast<long>(box.depth);
    box.open = box.open.mapComparisons([&](const Formula &comparison) {
      const auto bounds = encloseOver(comparison.difference(), sideOf, bits);
      return bounds ? settled(comparison, signsOf(*bounds)) : comparison;
    });
    if (box.open.isFalse())
      continue;
    Point centre = centreOf(box, symbols, problem);
    if (holdsAt(box.open, centre) && holdsAt(formula, centre))
      return {Satisfiable::Yes, std::move(centre)};
    const size_t axis = box.depth++ % symbols.size();
    const Rational middle = (box.sides[axis].lower + box.sides[axis].upper) / 2;
    boxes.emplace_back(box).sides[axis].upper = middle;
    boxes.emplace_back(box).sides[axis].lower = middle;
  }
  return {boxes.empty() && isBounded ? Satisfiable::No : Satisfiable::Unknown};
}

} // namespace hydlac::algebra
