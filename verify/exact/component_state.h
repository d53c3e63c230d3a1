#pragma once

#include "algebra/number/numeric.h"
#include "semantics/dynamics.h"

namespace hydlac::verify::exact {

using algebra::Expr;
using algebra::Formula;
using algebra::Symbol;
using ir::ComponentId;
using semantics::FamilyId;
using semantics::LevelId;
using semantics::Slot;
using semantics::SlotFlags;

/// A time, known also as an offset from an earlier one, which is usually much shorter.
struct Moment {
  Expr time;
  Expr origin;
  Expr offset;

  [[nodiscard]] Expr since(const Expr &earlier) const {
    return earlier == origin ? offset : time - earlier;
  }
};

/// Doubles that bound a course `start + slope * (time - origin)`.
struct Line {
  algebra::DoubleBounds origin;
  algebra::DoubleBounds start;
  algebra::DoubleBounds slope;
};

/// How one state moves. It is kept until that state changes course, across other events.
struct Motion {
  Expr origin;
  /// In `Symbol::elapsed()`; missing where nothing determines the rate.
  std::optional<Expr> course;
  std::optional<Line> line;
};

/// One component in a run. Times count from the case's epoch.
class ComponentState {
public:
  explicit ComponentState(semantics::Dynamics &dynamics) : dynamics_(&dynamics) {}

  [[nodiscard]] semantics::Dynamics &dynamics() const { return *dynamics_; }
  /// The interval in progress or, at an instant, the one before it.
  [[nodiscard]] const std::shared_ptr<const semantics::Interval> &interval() const {
    return interval_;
  }
  /// Set from an event of this component until its next interval is solved.
  [[nodiscard]] const std::shared_ptr<const semantics::Instant> &instant() const {
    return instant_;
  }
  /// What came before the interval in progress, and whether that began at this depth of the path.
  [[nodiscard]] const auto &previousInterval() const { return previousInterval_; }
  [[nodiscard]] const auto &previousInstant() const { return previousInstant_; }
  [[nodiscard]] bool startedAt(size_t depth) const { return startedAt_ == depth; }
  [[nodiscard]] const Motion &motion(Slot state) const { return motions_[state]; }
  [[nodiscard]] bool isState(Slot slot) const;

  /// Uses `surface = 0`, which holds now, for the left limit of one state. False if it cannot.
  bool placeOn(const Expr &surface, const Moment &now, const Expr &epoch);
  /// Forgets what `placeOn` found, for a case that grows to where that does not hold.
  void forgetPlacements() { leftLimits_.clear(); }
  std::optional<Expr> leftLimit(Slot slot, const Moment &now, const Expr &epoch) const;
  /// The value at the current instant, whether or not that is an event of this component.
  std::optional<Expr> value(Slot slot, const Moment &now, const Expr &epoch) const;
  [[nodiscard]] bool hasValue(Slot slot) const;
  /// The value at `previousInstant()`, which is `now`.
  std::optional<Expr> valueAtStart(Slot slot, const Moment &now, const Expr &epoch) const;
  /// An expression in states and `t`, along the flow from `now`; nothing if a course is missing.
  std::optional<Expr> along(const Expr &form, const Moment &now, const Expr &epoch) const;
  /// The same for a slot.
  std::optional<Expr> course(Slot slot, const Moment &now, const Expr &epoch) const;

  /// `opened` gives the values of the instant's open symbols, where they get one.
  void enter(semantics::Instant instant, const Moment &now, const Expr &epoch,
             algebra::Substitution opened);
  void setValue(Slot slot, const Expr &value) {
    jumped_.resize(dynamics_->slots().size());
    jumped_[slot] = value;
    if (isKept_.covers(slot))
      isKept_[slot] = false;
  }
  /// The states of `next` that cannot keep their motion.
  [[nodiscard]] std::vector<Slot> statesToRestart(const semantics::Interval &next) const;
  /// `motions` are for `restarted`.
  void flow(std::shared_ptr<const semantics::Interval> next, const std::vector<Slot> &restarted,
            std::vector<Motion> motions, size_t depth);

private:
  [[nodiscard]] bool keepsLeftLimit(Slot slot) const { return !instant_ || isKept_.lookup(slot); }
  void moveTo(const Moment &now) const;

  semantics::Dynamics *dynamics_;
  std::shared_ptr<const semantics::Interval> interval_;
  std::shared_ptr<const semantics::Instant> instant_;
  std::shared_ptr<const semantics::Interval> previousInterval_;
  std::shared_ptr<const semantics::Instant> previousInstant_;
  size_t startedAt_ = 0;
  IdVector<Slot, Motion> motions_;
  /// The values at `instant_` that are not left limits.
  semantics::Valuation jumped_;
  /// Those that are.
  SlotFlags isKept_;
  /// States evaluated at the time `evaluatedAt_`.
  mutable Expr evaluatedAt_;
  mutable std::vector<std::pair<Slot, Expr>> leftLimits_;
};

/// `value` with each symbol replaced, or nothing if `valueOf` has nothing for one.
std::optional<Expr> substituteAll(const Expr &value, algebra::Substitution valueOf);

} // namespace hydlac::verify::exact
