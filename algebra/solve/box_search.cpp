#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/number/box.h"
#include "algebra/solve/decision.h"
#include "algebra/stop.h"

#include <deque>

namespace hydlac::algebra {
namespace {

constexpr long bits = 96;

struct OpenBox {
  Box box;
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
Point centreOf(const Box &box, const Conjunction &problem) {
  Point point;
  for (const auto &[symbol, side] : box.sides()) {
    const Rational margin = (side.upper - side.lower) / 4;
    point.emplace_back(symbol, margin.isZero()
                                   ? problem.rangeOf(symbol).sample()
                                   : simplestBetween(side.lower + margin, side.upper - margin));
  }
  return point;
}

Box boxAround(const Point &point) {
  Box box;
  for (const auto &[symbol, coordinate] : point)
    box.add(symbol, enclose(coordinate, bits));
  return box;
}

Formula settledOver(const Formula &formula, const Box &box) {
  return formula.settledBy([&](const Expr &difference) { return box.signsOf(difference, bits); });
}

} // namespace

Decision decideByBoxes(const Conjunction &problem, size_t budget) {
  const std::vector<Symbol> symbols = problem.symbols();
  if (symbols.empty())
    return {};
  const Formula formula = problem.formula();
  std::deque<OpenBox> boxes{{{}, formula}};
  bool isExhaustive = true;
  for (const Symbol symbol : symbols) {
    boxes[0].box.add(symbol, searchedPart(problem.rangeOf(symbol)));
    isExhaustive = isExhaustive && problem.rangeOf(symbol).box();
  }
  for (; !boxes.empty() && budget > 0; boxes.pop_front(), --budget) {
    checkInterrupt();
    const auto &[box, inherited, depth] = boxes.front();
    const Formula open = settledOver(inherited, box);
    if (open.isFalse())
      continue;
    Point centre = centreOf(box, problem);
    // Exact values cost far more than enclosures.
    if (!settledOver(open, boxAround(centre)).isFalse() && holdsAt(formula, centre))
      return {Truth::True, std::move(centre)};
    if (depth > budgets::halvingsOfASide * symbols.size()) {
      isExhaustive = false;
      continue;
    }
    auto [low, high] = box.halves(depth % symbols.size());
    boxes.push_back({std::move(low), open, depth + 1});
    boxes.push_back({std::move(high), open, depth + 1});
  }
  return {boxes.empty() && isExhaustive ? Truth::False : Truth::Unknown};
}

} // namespace hydlac::algebra
