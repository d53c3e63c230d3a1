// The levels of each form cut its axis into cells, so a condition is a union of boxes on a grid.
// As in two-level logic minimisation, each box is grown as far as the union allows, and those that
// the others cover are dropped.

#include "passes/urgency/cover.h"

#include "algebra/logic/assumptions.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using algebra::Expr;
using algebra::Formula;
using algebra::Rational;
using algebra::Relation;

/// A condition may take this many boxes, or two for each of its comparisons.
constexpr size_t fewBoxes = 64;
/// With more forms the work is large, and boxes seldom have enough in common to be joined.
constexpr size_t maxAxes = 64;
/// Telling whether boxes cover another can take exponential time, so it is given up after these.
constexpr size_t stepsPerBox = 2000;

/// Cells of one axis. Cell 2i + 1 is the i-th level, and the even ones lie between the levels.
struct Span {
  int first = 0;
  int last = 0;
  [[nodiscard]] bool isEmpty() const { return first > last; }
  friend bool operator==(Span, Span) = default;
};
Span operator&(Span a, Span b) { return {std::max(a.first, b.first), std::min(a.last, b.last)}; }

/// A span for each axis.
using Box = std::vector<Span>;

bool contains(const Box &outer, const Box &inner) {
  return std::equal(outer.begin(), outer.end(), inner.begin(),
                    [](Span a, Span b) { return a.first <= b.first && b.last <= a.last; });
}

bool meets(const Box &one, const Box &other) {
  return std::equal(one.begin(), one.end(), other.begin(),
                    [](Span a, Span b) { return a.first <= b.last && b.first <= a.last; });
}

void addUnlessContained(std::vector<Box> &boxes, Box box) {
  if (llvm::any_of(boxes, [&](const Box &other) { return contains(other, box); }))
    return;
  llvm::erase_if(boxes, [&](const Box &other) { return contains(box, other); });
  boxes.push_back(std::move(box));
}

/// True only if `box` lies in the union of `boxes`.
bool isCovered(Box box, llvm::ArrayRef<Box> boxes, size_t &steps) {
  boxes = boxes.drop_until([&](const Box &other) { return meets(other, box); });
  if (boxes.empty() || steps == 0)
    return false;
  --steps;
  for (size_t axis = 0; axis < box.size(); ++axis) {
    const Span whole = box[axis];
    const Span shared = whole & boxes.front()[axis];
    for (const Span rest : {Span{whole.first, shared.first - 1}, {shared.last + 1, whole.last}}) {
      box[axis] = rest;
      if (!rest.isEmpty() && !isCovered(box, boxes.drop_front(), steps))
        return false;
    }
    box[axis] = shared;
  }
  return true;
}

/// Widens `box` cell by cell, as long as it stays in the union of `boxes`.
Box grown(Box box, const Box &bounds, llvm::ArrayRef<Box> boxes) {
  size_t steps = stepsPerBox;
  for (size_t axis = 0; axis < box.size(); ++axis) {
    const auto takes = [&](int cell) {
      if (cell < bounds[axis].first || cell > bounds[axis].last)
        return false;
      Box slab = box;
      slab[axis] = {cell, cell};
      return isCovered(std::move(slab), boxes, steps);
    };
    while (takes(box[axis].first - 1))
      --box[axis].first;
    while (takes(box[axis].last + 1))
      ++box[axis].last;
  }
  return box;
}

/// Does each box bound an axis that no other does? Then none can grow, and none is covered.
bool areUnrelated(const std::vector<Box> &boxes, const Box &bounds) {
  std::vector<size_t> users(bounds.size());
  for (const Box &box : boxes)
    for (size_t axis = 0; axis < bounds.size(); ++axis)
      users[axis] += box[axis] == bounds[axis] ? 0U : 1U;
  return llvm::all_of(boxes, [&](const Box &box) {
    for (size_t axis = 0; axis < bounds.size(); ++axis)
      if (users[axis] == 1 && box[axis] != bounds[axis])
        return true;
    return false;
  });
}

std::vector<Box> minimised(const std::vector<Box> &boxes, const Box &bounds) {
  std::vector<Box> large;
  for (const Box &box : boxes)
    if (llvm::none_of(large, [&](const Box &other) { return contains(other, box); }))
      addUnlessContained(large, grown(box, bounds, boxes));
  for (size_t index = large.size(); index-- > 0;) {
    const auto place = large.begin() + static_cast<ptrdiff_t>(index);
    Box box = std::move(*place);
    const auto next = large.erase(place);
    if (size_t steps = stepsPerBox; !isCovered(box, large, steps))
      large.insert(next, std::move(box));
  }
  return large;
}

class Grid {
public:
  Grid(const Formula &condition, const Formula &context)
      : maxBoxes_(std::max(fewBoxes, 2 * comparisonCount(condition))) {
    condition.forEachComparison([&](const Formula &each) {
      algebra::Offset offset = algebra::offsetOf(each.difference());
      if (axisOf_.try_emplace(offset.form, axes_.size()).second)
        axes_.push_back({offset.form});
      addLevel(each.difference(), std::move(offset));
    });
    std::vector<Formula> bounds = context.conjuncts();
    llvm::erase_if(bounds, [&](const Formula &each) {
      return each.kind() != Formula::Kind::Compare || each.relation() == Relation::NotEqual ||
             !addLevel(each.difference(), algebra::offsetOf(each.difference()));
    });
    for (Axis &axis : axes_) {
      llvm::sort(axis.levels);
      axis.levels.erase(std::unique(axis.levels.begin(), axis.levels.end()), axis.levels.end());
      bounds_.push_back({0, 2 * static_cast<int>(axis.levels.size())});
    }
    for (const Formula &bound : bounds)
      for (const Box &box : partsOf(Box(bounds_), bound))
        bounds_ = box;
  }

  /// Holds all that the context allows.
  [[nodiscard]] const Box &bounds() const { return bounds_; }

  /// The part of `box` in which `condition` holds; nothing if that takes too many boxes.
  [[nodiscard]] std::optional<std::vector<Box>> boxesOf(const Formula &condition,
                                                        const Box &box) const {
    if (condition.kind() == Formula::Kind::Compare)
      return partsOf(box, condition);
    std::vector<Box> found;
    if (condition.kind() == Formula::Kind::Or) {
      for (const Formula &alternative : condition.parts())
        if (!addBoxes(alternative, box, found))
          return std::nullopt;
      return found;
    }
    if (!condition.isFalse())
      found.push_back(box);
    for (const Formula &conjunct : condition.parts())
      for (const Box &sofar : std::exchange(found, {}))
        if (!addBoxes(conjunct, sofar, found))
          return std::nullopt;
    return found;
  }

  [[nodiscard]] Formula formulaOf(const Box &box) const {
    std::vector<Formula> parts;
    for (size_t index = 0; index < axes_.size(); ++index) {
      const auto [first, last] = box[index];
      const auto compare = [&](Relation relation, int cell) {
        const Axis &axis = axes_[index];
        parts.push_back(
            Formula::compare(axis.form, relation, axis.levels[static_cast<size_t>(cell / 2)]));
      };
      if (box[index] == bounds_[index])
        continue;
      if (first == last && isLevel(first)) {
        compare(Relation::Equal, first);
        continue;
      }
      if (first > bounds_[index].first)
        compare(isLevel(first) ? Relation::GreaterEqual : Relation::Greater, first - 1);
      if (last < bounds_[index].last)
        compare(isLevel(last) ? Relation::LessEqual : Relation::Less, last);
    }
    return Formula::all(std::move(parts));
  }

private:
  struct Axis {
    Expr form;
    std::vector<Rational> levels;
  };
  struct Level {
    size_t axis = 0;
    Rational value;
  };

  static bool isLevel(int cell) { return cell % 2 == 1; }

  /// False if the form has no axis.
  bool addLevel(const Expr &difference, algebra::Offset offset) {
    const auto axis = axisOf_.find(offset.form);
    if (axis == axisOf_.end())
      return false;
    axes_[axis->second].levels.push_back(offset.level);
    levelOf_.try_emplace(difference, Level{axis->second, std::move(offset.level)});
    return true;
  }

  [[nodiscard]] std::vector<Box> partsOf(const Box &box, const Formula &comparison) const {
    const Level &level = levelOf_.at(comparison.difference());
    const size_t axis = level.axis;
    const std::vector<Rational> &levels = axes_[axis].levels;
    const int cell =
        2 * static_cast<int>(llvm::lower_bound(levels, level.value) - levels.begin()) + 1;
    std::vector<Box> parts;
    const auto add = [&](Span span) {
      if (const Span shared = span & box[axis]; !shared.isEmpty())
        parts.emplace_back(box)[axis] = shared;
    };
    const Relation relation = comparison.relation();
    const int margin = admits(relation, 0) ? 0 : 1;
    if (relation == Relation::Equal)
      add({cell, cell});
    if (admits(relation, -1))
      add({box[axis].first, cell - margin});
    if (admits(relation, 1))
      add({cell + margin, box[axis].last});
    return parts;
  }

  /// False if `found` grows too long.
  bool addBoxes(const Formula &condition, const Box &box, std::vector<Box> &found) const {
    std::optional<std::vector<Box>> boxes = boxesOf(condition, box);
    if (!boxes)
      return false;
    for (Box &each : *boxes)
      addUnlessContained(found, std::move(each));
    return found.size() <= maxBoxes_;
  }

  size_t maxBoxes_;
  std::vector<Axis> axes_;
  std::unordered_map<Expr, size_t> axisOf_;
  /// By the difference of a comparison.
  std::unordered_map<Expr, Level> levelOf_;
  Box bounds_;
};

} // namespace

std::optional<std::vector<Formula>> coverOf(const Formula &condition, const Formula &context) {
  const Grid grid(condition, context);
  if (grid.bounds().size() > maxAxes)
    return std::nullopt;
  std::optional<std::vector<Box>> boxes = grid.boxesOf(condition, grid.bounds());
  if (!boxes)
    return std::nullopt;
  if (!areUnrelated(*boxes, grid.bounds()))
    boxes = minimised(*boxes, grid.bounds());
  std::vector<Formula> pieces;
  for (const Box &box : *boxes)
    pieces.push_back(grid.formulaOf(box));
  return pieces;
}

Formula tightestOf(const Formula &bounds) {
  std::vector<std::vector<Formula>> byForm;
  std::unordered_map<Expr, size_t> places;
  for (const Formula &bound : bounds.conjuncts()) {
    const auto [place, isNew] =
        places.try_emplace(algebra::offsetOf(bound.difference()).form, byForm.size());
    (isNew ? byForm.emplace_back() : byForm[place->second]).push_back(bound);
  }
  std::vector<Formula> tightest;
  for (std::vector<Formula> &parallel : byForm) {
    const bool isAlone = parallel.size() == 1;
    const Formula all = Formula::all(std::move(parallel));
    const auto pieces = isAlone ? std::nullopt : coverOf(all);
    tightest.push_back(pieces && pieces->size() == 1 ? pieces->front() : all);
  }
  return Formula::all(std::move(tightest));
}

size_t comparisonCount(const Formula &condition) {
  size_t count = 0;
  condition.forEachComparison([&](const Formula &) { ++count; });
  return count;
}

} // namespace hydlac::passes
