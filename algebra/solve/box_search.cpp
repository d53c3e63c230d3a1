#include "algebra/logic/domain.h"
#include "algebra/solve/decision.h"
#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

#include <deque>

namespace hydlac::algebra {
namespace {

constexpr size_t maxHalvings = 48;
constexpr long bits = 96;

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

std::vector<Bounds> sidesAround(const Point &point) {
  std::vector<Bounds> sides;
  for (const auto &coordinate : point)
    sides.push_back(enclose(coordinate.second, bits));
  return sides;
}

Formula settledOver(const Formula &formula, const std::vector<Symbol> &symbols,
                    const std::vector<Bounds> &sides) {
  const auto sideOf = [&](Symbol symbol) {
    return sides[static_cast<size_t>(llvm::find(symbols, symbol) - symbols.begin())];
  };
  return formula.mapComparisons([&](const Formula &comparison) {
    const auto bounds = encloseOver(comparison.difference(), sideOf, bits);
    return bounds ? settled(comparison, signsOf(*bounds)) : comparison;
  });
}

} // namespace

Decision decideByBoxes(const Conjunction &problem, size_t budget) {
  const std::vector<Symbol> symbols = problem.symbols();
  if (symbols.empty())
    return {};
  const Formula formula = problem.formula();
  std::deque<Box> boxes{{{}, formula}};
  bool isExhaustive = true;
  for (const Symbol symbol : symbols) {
    boxes[0].sides.push_back(searchedPart(problem.rangeOf(symbol)));
    isExhaustive = isExhaustive && problem.rangeOf(symbol).box();
  }
  for (; !boxes.empty() && budget > 0; boxes.pop_front(), --budget) {
    checkInterrupt();
    Box &box = boxes.front();
    box.open = settledOver(box.open, symbols, box.sides);
    if (box.open.isFalse())
      continue;
    Point centre = centreOf(box, symbols, problem);
    // Exact values cost far more than enclosures.
    if (!settledOver(box.open, symbols, sidesAround(centre)).isFalse() && holdsAt(formula, centre))
      return {Truth::True, std::move(centre)};
    if (box.depth > maxHalvings * symbols.size()) {
      isExhaustive = false;
      continue;
    }
    const size_t axis = box.depth++ % symbols.size();
    const Rational middle = (box.sides[axis].lower + box.sides[axis].upper) / 2;
    boxes.emplace_back(box).sides[axis].upper = middle;
    boxes.emplace_back(box).sides[axis].lower = middle;
  }
  return {boxes.empty() && isExhaustive ? Truth::False : Truth::Unknown};
}

} // namespace hydlac::algebra
