// Finds a value among the ascending levels of a form, with questions logarithmic in their number.
//
// Each search is over an oracle `stands(relation, level)`: does the value stand in that relation to
// the level? A question may split a case, so their order is that of the cases which users see.

#pragma once

#include "algebra/logic/formula.h"

#include <algorithm>
#include <span>

namespace hydlac::semantics {

using Levels = std::span<const algebra::Rational>;

/// The indices of levels from `first` up to, but not including, `last`.
struct LevelRange {
  size_t first = 0;
  size_t last = 0;
  friend bool operator==(LevelRange, LevelRange) = default;
};

/// A level, or an open stretch between two, below all or above all. Positions rise with the value.
class LevelPosition {
public:
  static constexpr LevelPosition on(size_t level) { return LevelPosition(2 * level + 1); }
  /// The stretch that ends at `level`; the number of levels gives the last stretch.
  static constexpr LevelPosition below(size_t level) { return LevelPosition(2 * level); }
  static constexpr LevelPosition above(size_t level) { return below(level + 1); }
  /// Not below any other, however many levels there are.
  static constexpr LevelPosition highest() { return below(SIZE_MAX / 2); }

  /// Nothing for a stretch.
  [[nodiscard]] constexpr std::optional<size_t> level() const {
    return rank_ % 2 == 1 ? std::optional(rank_ / 2) : std::nullopt;
  }
  friend auto operator<=>(LevelPosition, LevelPosition) = default;

private:
  explicit constexpr LevelPosition(size_t rank) : rank_(rank) {}
  size_t rank_;
};

/// The oracle that puts the questions about `value` to `decider`. It refers to both.
inline auto comparing(const algebra::Expr &value, algebra::Decider &decider) {
  return [&value, &decider](algebra::Relation relation, const algebra::Rational &level) {
    return decider.holds(algebra::Formula::compare(value, relation, level));
  };
}

/// `isPassed` holds for the indices below some bound, and for no other below `count`. Narrows the
/// range of those that are not known either way, until at most `mostLeft` are.
template <class IsPassed>
LevelRange bisect(size_t count, size_t mostLeft, const IsPassed &isPassed) {
  LevelRange open{0, count};
  while (open.last - open.first > mostLeft) {
    const size_t middle = open.first + (open.last - open.first) / 2;
    if (isPassed(middle))
      open.first = middle + 1;
    else
      open.last = middle;
  }
  return open;
}

/// The number of levels that the value is past: `isPast` is `Greater` or `GreaterEqual`.
template <class Stands>
size_t levelsPassed(Levels levels, algebra::Relation isPast, const Stands &stands) {
  return bisect(levels.size(), 0, [&](size_t level) { return stands(isPast, levels[level]); })
      .first;
}

/// Where the value lies. If `isAlike(level)`, the caller need not tell that level from the stretch
/// above it, and gets the stretch for both with one question less.
template <class Stands, class IsAlike>
LevelPosition positionAmong(Levels levels, const Stands &stands, const IsAlike &isAlike) {
  const size_t reached = levelsPassed(levels, algebra::Relation::GreaterEqual, stands);
  const bool isOnLevel =
      reached > 0 && !isAlike(reached - 1) && stands(algebra::Relation::Equal, levels[reached - 1]);
  return isOnLevel ? LevelPosition::on(reached - 1) : LevelPosition::below(reached);
}

/// The level that the value is on, if any. The last `mostScanned` candidates, at least one, are
/// asked for by equations, which make plainer conditions than bounds do.
template <class Stands>
std::optional<size_t> levelOf(Levels levels, size_t mostScanned, const Stands &stands) {
  if (levels.empty())
    return std::nullopt;
  // From the top down. To be below the lowest level would leave no candidate, so that is not asked.
  const size_t top = levels.size() - 1;
  const LevelRange depths = bisect(top, mostScanned - 1, [&](size_t depth) {
    return stands(algebra::Relation::Less, levels[top - depth]);
  });
  for (size_t level = top - depths.last; level <= top - depths.first; ++level)
    if (stands(algebra::Relation::Equal, levels[level]))
      return level;
  return std::nullopt;
}

/// `level` and its neighbours: all that a continuous value can reach next from that level, or from
/// a stretch that borders on it.
inline LevelRange levelsBeside(Levels levels, size_t level) {
  return {std::max<size_t>(level, 1) - 1, std::min(level + 2, levels.size())};
}

/// At most three levels, among which is the next that a continuous value reaches.
template <class Stands> LevelRange levelsAround(Levels levels, const Stands &stands) {
  const size_t reached = levelsPassed(levels, algebra::Relation::GreaterEqual, stands);
  return reached == 0 ? LevelRange{0, std::min<size_t>(levels.size(), 1)}
                      : levelsBeside(levels, reached - 1);
}

} // namespace hydlac::semantics
