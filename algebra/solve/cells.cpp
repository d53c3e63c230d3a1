#include "algebra/solve/cells.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/solve/covering.h"
#include "algebra/solve/decision.h"
#include "algebra/solve/variable_change.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

/// Writes the bounds of `range` without the parameters that `cell` fixes at a constant.
void putInConstants(Range &range, const Cell &cell) {
  for (const Range &earlier : cell)
    if (earlier.isPoint() && earlier.lower->value.isConstant())
      for (std::optional<Bound> *bound : {&range.lower, &range.upper})
        if (*bound)
          (*bound)->value = (*bound)->value.substitute(earlier.parameter, earlier.lower->value);
}

void flatten(const std::vector<Slab> &slabs, const std::vector<Symbol> &symbols,
             const VariableChange &change, Cell &prefix, std::vector<Cell> &cells) {
  for (const Slab &slab : slabs) {
    Range range = change.restored({symbols[prefix.size()], slab.lower, slab.upper});
    putInConstants(range, prefix);
    prefix.push_back(std::move(range));
    if (slab.above.empty())
      cells.push_back(prefix);
    flatten(slab.above, symbols, change, prefix, cells);
    prefix.pop_back();
  }
}

/// `kept` are those of the group's symbols that are not projected away.
std::vector<Cell> cellsOfGroup(const Conjunction &group, const std::vector<Symbol> &kept) {
  std::vector<Cell> cells;
  if (kept.empty()) {
    const Truth answer = satisfiable(group.formula(), fullThoroughness);
    if (answer == Truth::Unknown)
      throw Undecided(Undecided::Cause::Sign, "cannot tell whether a region is empty");
    cells.resize(answer == Truth::True ? 1 : 0);
  } else if (group.conditions.empty()) {
    for (Range &range : group.rangeOf(kept[0]).intervals(kept[0]))
      cells.push_back({std::move(range)});
  } else {
    const VariableChange change(group);
    std::vector<Symbol> symbols = change.solvableOrder(kept);
    for (const Symbol symbol : change.solvableOrder(group.symbols()))
      if (!llvm::is_contained(kept, symbol))
        symbols.push_back(symbol);
    Cell prefix;
    flatten(decompose(change.changed(), symbols, kept.size()), symbols, change, prefix, cells);
  }
  return cells;
}

/// The cells of each independent group, over those of `parameters` that it has.
std::vector<std::vector<Cell>> factorCells(const Conjunction &set,
                                           const std::vector<Symbol> &parameters) {
  std::vector<std::vector<Cell>> factors;
  for (const Conjunction &group : set.groups()) {
    const std::vector<Symbol> members = group.symbols();
    std::vector<Symbol> kept = parameters;
    llvm::erase_if(kept, [&](Symbol symbol) { return !llvm::is_contained(members, symbol); });
    factors.push_back(cellsOfGroup(group, kept));
  }
  return factors;
}

/// Puts the ranges of `part` in the places that `whole` has for their parameters, in their order.
void place(const Cell &part, Cell &whole) {
  size_t next = 0;
  for (Range &slot : whole)
    if (llvm::any_of(part, [&](const Range &range) { return range.parameter == slot.parameter; }))
      slot = part[next++];
}

Point pointIn(const Cell &cell) {
  Point point;
  for (const Range &range : cell) {
    std::optional<Mark> lower;
    std::optional<Mark> upper;
    if (range.lower)
      lower.emplace(valueAt(range.lower->value, point));
    if (range.upper)
      upper.emplace(valueAt(range.upper->value, point));
    const bool isPoint = lower && upper && compare(*lower, *upper) == 0;
    point.emplace_back(range.parameter, isPoint ? lower->value
                                                : rationalBetween(lower ? &*lower : nullptr,
                                                                  upper ? &*upper : nullptr));
  }
  return point;
}

/// Of the cells of highest dimension, the point that is shortest to write.
Point simplestPoint(const std::vector<Cell> &cells) {
  constexpr size_t irrationalCost = 1'000;
  std::optional<std::pair<ptrdiff_t, size_t>> leastCost;
  Point best;
  for (const Cell &cell : cells) {
    std::pair<ptrdiff_t, size_t> cost{
        llvm::count_if(cell, [](const Range &range) { return range.isPoint(); }), 0};
    if (leastCost && cost > *leastCost)
      continue;
    Point point = pointIn(cell);
    for (const auto &coordinate : point) {
      const Rational *value = coordinate.second.asRational();
      cost.second += value != nullptr ? value->bits() : irrationalCost * coordinate.second.size();
    }
    if (!leastCost || cost < *leastCost) {
      leastCost = cost;
      best = std::move(point);
    }
  }
  return best;
}

} // namespace

Formula formulaOf(const Cell &cell) {
  std::vector<Formula> parts;
  for (const Range &range : cell)
    parts.push_back(formulaOf(range));
  return Formula::all(std::move(parts));
}

Decomposition::Decomposition(const Conjunction &set, std::vector<Symbol> parameters)
    : parameters_(std::move(parameters)) {
  try {
    factors_ = set.isFalse ? std::vector<std::vector<Cell>>(1) : factorCells(set, parameters_);
  } catch (const Undecided &failure) {
    failure_ = failure;
  }
}

std::vector<Cell> Decomposition::cells() const {
  if (failure_)
    throw Undecided(*failure_);
  std::vector<Cell> cells(1);
  for (const Symbol parameter : parameters_)
    cells[0].push_back({parameter, std::nullopt, std::nullopt});
  for (const std::vector<Cell> &factor : factors_) {
    if (cells.size() * factor.size() > budgets::cells)
      throw Undecided(Undecided::Cause::TooLarge, "a region of parameters has too many cells");
    std::vector<Cell> product;
    for (const Cell &cell : cells)
      for (const Cell &part : factor)
        place(part, product.emplace_back(cell));
    cells = std::move(product);
  }
  return cells;
}

std::optional<Point> Decomposition::sample(const Conjunction &set) const {
  Point found;
  for (const std::vector<Cell> &factor : factors_) {
    if (factor.empty())
      return std::nullopt;
    overwrite(found, simplestPoint(factor));
  }
  if (failure_) {
    // A set whose bounds have no closed form may still show a point.
    Decision decision = decide(set, fullThoroughness);
    if (decision.answer == Truth::False)
      return std::nullopt;
    if (!decision.witness)
      throw Undecided(*failure_);
    found = std::move(*decision.witness);
  }
  Point point;
  for (const Symbol parameter : parameters_)
    point.emplace_back(parameter, valueAt(parameter, found));
  return point;
}

} // namespace hydlac::algebra
