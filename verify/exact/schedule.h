#pragma once

#include "verify/exact/layout.h"
#include "verify/exact/questions.h"

namespace hydlac::verify::exact {

/// The next time at which one surface, or a level of one family, is reached.
struct ScheduledCrossing {
  enum class State : uint8_t {
    Off,
    Estimated, ///< Only `bounds.lower` is known; the exact time is found when it could be next.
    Exact,
    Barrier, ///< The crossing has no closed form, and is not before `when`.
  };
  State state = State::Off;
  /// Tells this crossing's entry in the queue from older ones.
  uint32_t version = 0;
  LevelId level{};
  /// Over states; zero for a family.
  Expr surface;
  /// The surface or the family's form along the flow, from `when.origin`.
  Expr gap;
  Moment when;
  algebra::DoubleBounds bounds{};
};

/// An owner is a component, or one past the last for the assertion. A component's first crossings
/// are its families.
struct CrossingId {
  ComponentId owner;
  uint32_t index;

  /// For the crossing of a family.
  [[nodiscard]] FamilyId family() const { return FamilyId{index}; }
  friend auto operator<=>(const CrossingId &, const CrossingId &) = default;
};

/// The event queue. A crossing stays in it until a variable of its surface changes course.
class Schedule {
public:
  /// What the queue needs to compute crossings.
  struct Context {
    const Layout &layout;
    const IdVector<ComponentId, ComponentState> &parts;
    const Moment &now;
    const Expr &epoch;
    CaseDecider &decider;

    [[nodiscard]] const semantics::SurfaceFamily &familyOf(CrossingId id) const {
      return parts[id.owner].dynamics().families()[id.family()];
    }
  };

  explicit Schedule(size_t components) : crossings_(components + 1) {}

  [[nodiscard]] ComponentId assertionOwner() const {
    return idAt<ComponentId>(crossings_.size() - 1);
  }
  [[nodiscard]] const ScheduledCrossing &operator[](CrossingId id) const {
    return crossings_[id.owner][id.index];
  }
  /// Sets the crossings of a component whose interval begins. `changed` marks the slots whose
  /// course is new; if it is empty, all are.
  void rearm(ComponentId component, const SlotFlags &changed, const Context &context);
  /// `gaps` are in `Symbol::elapsed()`, from now.
  void rearmAssertion(const std::vector<Expr> &gaps, const Context &context);
  /// All crossings that are next, in order; none if there is none up to `limit`. They leave the
  /// queue until they are advanced or set again. Throws `Undecided` if a barrier comes first.
  std::vector<CrossingId> takeEarliest(const std::optional<Expr> &limit, bool includesLimit,
                                       const Context &context);
  void switchOff(ComponentId owner);
  /// Moves the crossings that were taken, and not set since, to their following crossings.
  void advanceTaken(const Context &context);

private:
  struct Entry {
    double lower;
    CrossingId id;
    uint32_t version;
    bool operator<(const Entry &other) const { return lower > other.lower; }
  };

  ScheduledCrossing &at(CrossingId id) { return crossings_[id.owner][id.index]; }
  void armFamily(CrossingId id, algebra::DoubleBounds now, const Context &context);
  void armExactly(CrossingId id, const Expr &form, const Context &context);
  void rearmWatches(ComponentId component, const SlotFlags &changed, const Context &context);
  void findCrossing(CrossingId id, const Expr &after, const Context &context);
  void enqueue(CrossingId id);
  std::vector<CrossingId> popCandidates(double limit, const Context &context);
  bool passBarrier(CrossingId id, const Context &context);
  [[nodiscard]] std::string describeCrossing(CrossingId id, const Context &context) const;

  IdVector<ComponentId, std::vector<ScheduledCrossing>> crossings_;
  std::vector<Entry> queue_;
  size_t purgeAt_ = 64;
  std::vector<Entry> taken_;
};

} // namespace hydlac::verify::exact
