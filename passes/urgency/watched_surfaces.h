#pragma once

#include "algebra/ode/lie_chain.h"
#include "passes/urgency/conditions.h"

#include <map>

namespace hydlac::passes {

// A side of a surface is its sign there: negative or positive.

/// The side of a surface that a location does not watch.
inline constexpr SignSet noSide = SignSet::None;
inline constexpr SignSet bothSides = SignSet::Negative | SignSet::Positive;

/// An index into `WatchedSurfaces::all()`.
enum class PlantSurfaceId : uint32_t {};

/// The side from which the flow of a location meets a surface; `noSide` stands for no surface.
struct Approach {
  ir::LocationId location{};
  PlantSurfaceId surface{};
  SignSet side = noSide;

  [[nodiscard]] bool isOn(PlantSurfaceId id) const { return side != noSide && id == surface; }
  friend auto operator<=>(const Approach &, const Approach &) = default;
};

/// A transition as it fires when the flow meets a surface.
struct Trigger {
  const ir::Transition *transition = nullptr;
  Formula guard;
  /// It may be due, and have an effect, where the rate of the surface is zero.
  bool mayGraze = false;
};

/// How the flow may meet a surface where a trigger has an effect, at the worst.
enum class Contact : uint8_t {
  Crossing,  ///< With a rate that is not zero.
  Touch,     ///< With the rate zero, and a later derivative that is not.
  Unsettled, ///< Where the chain tells nothing.
};

/// A trigger that fires at a touch of `surface`, which is where `derivative` passes zero.
struct Touch {
  Expr surface;
  Expr derivative;
  Trigger trigger;
};

/// One surface in one location.
struct WatchedSurface {
  /// It ends at the rate where no more is needed: if there is one side, and no trigger may graze.
  algebra::LieChain chain;
  /// The sides that what is known of the location leaves room for.
  SignSet allowed = noSide;
  std::vector<Trigger> triggers;
  /// False only if no stay is ever on the surface but by arriving from its one side.
  bool needsDirection = true;
  /// For a surface that is watched only as a derivative of another: that one.
  std::optional<Expr> touched;

  [[nodiscard]] const Expr &surface() const { return chain.members().front(); }
  /// `condition` on the surface.
  [[nodiscard]] Formula given(const Formula &condition) const;
  /// The flow crosses the surface from `side` with a rate that is not zero.
  [[nodiscard]] Formula crossesFrom(SignSet side) const;
  /// The same with any rate, for all that the rate tells.
  [[nodiscard]] Formula mayMeetFrom(SignSet side) const;
  /// The state is on `side` just after now, for all that the chain tells.
  [[nodiscard]] Formula mayLeaveTo(SignSet side) const;
  /// Where, on the surface, the guard of some trigger holds.
  [[nodiscard]] Formula anyGuard() const;
};

/// The surfaces on which the transitions of each location lie, worked out when first asked for.
class WatchedSurfaces {
public:
  /// `plant` is in the urgent form. `forms` learns how to write the derivatives of its surfaces.
  WatchedSurfaces(const ir::Process &plant, ir::WrittenForms &forms, Pruner &pruner);

  [[nodiscard]] const std::vector<Expr> &all() const { return surfaces_; }
  const std::map<PlantSurfaceId, WatchedSurface> &in(ir::LocationId location);
  const WatchedSurface &at(const Approach &approach) {
    return in(approach.location).at(approach.surface);
  }
  /// `condition` with what is known of the states at which a stay in `location` can end.
  [[nodiscard]] Formula within(ir::LocationId location, const Formula &condition) const;
  const std::vector<const ir::Transition *> &outgoing(ir::LocationId id) { return outgoing_[id]; }
  [[nodiscard]] bool leadsToGap(const ir::Transition &transition) const {
    return plant_.location(transition.target).gap.has_value();
  }

  Contact contactOf(const Approach &approach, const Trigger &trigger);
  /// An invariant on a surface cannot force a transition where the flow only touches it. These can.
  std::vector<Touch> touchesOf(const Approach &approach);
  void watch(const Touch &touch);

  /// The derivatives of those surfaces of `location` that `guard` lies on.
  std::vector<ir::DirectionTest> arrivalTests(ir::LocationId location, const Formula &guard);

private:
  /// Null if the location has no room on either side.
  WatchedSurface *add(ir::LocationId location, const Expr &difference);
  algebra::LieChain chainOf(ir::LocationId location, const Expr &surface, bool isWhole);
  void examine(ir::LocationId location, WatchedSurface &watched);
  bool mayBeginOn(ir::LocationId location, const Expr &surface);
  bool hasEffect(const Trigger &trigger, const Formula &condition);

  const ir::Process &plant_;
  ir::WrittenForms &forms_;
  Pruner &pruner_;
  std::map<ir::LocationId, std::vector<const ir::Transition *>> outgoing_;
  std::map<ir::LocationId, std::vector<const ir::Transition *>> incoming_;
  /// By location: what holds during a stay, and what holds at both its ends too.
  std::vector<Facts> known_;
  std::vector<Facts> knownAtEnds_;
  std::map<ir::LocationId, std::map<PlantSurfaceId, WatchedSurface>> watched_;
  std::vector<Expr> surfaces_;
  std::unordered_map<Expr, PlantSurfaceId> surfaceIds_;
};

} // namespace hydlac::passes
