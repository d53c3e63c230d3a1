#include "passes/urgency/sides.h"

#include "algebra/term/print.h"

#include <set>

namespace hydlac::passes {
namespace {

using ir::LocationId;
using ir::Transition;

constexpr SignSet above = SignSet::Positive;
constexpr SignSet below = SignSet::Negative;

/// A start, or an urgent transition on one approach, with the sides that it is known to lead to.
struct Entrance {
  LocationId target{};
  const Assignments &assignments;
  /// Holds before it.
  Formula state;
  /// Nothing for a start.
  std::optional<Approach> approach;
  SideChanges changes;
  /// The surfaces, and their sides before, that `changes` accounts for.
  std::set<std::pair<PlantSurfaceId, SignSet>> followed;
};

struct Jump {
  const Transition &urgent;
  Formula guard;
  Entrance entrance;
};

/// All that leaves one side of a surface.
struct Exits {
  std::vector<Jump> jumps;
  /// The flow may go on to the other side with a rate that is not zero, and with the rate zero.
  bool mayCross = false;
  bool mayCreep = false;
};

/// Finds the sides that runs can be on, by following all transitions until none reaches a new one.
class SideFinder {
public:
  /// Triggers on derivatives deal with the touches of the approaches in `forced`.
  SideFinder(const ir::Process &plant, WatchedSurfaces &watched, ir::WrittenForms &forms,
             Pruner &pruner, std::set<Approach> forced = {})
      : plant_(plant), watched_(watched), forms_(forms), pruner_(pruner),
        forced_(std::move(forced)) {}

  SidedPlant find() {
    for (const ir::InitialTransition &start : plant_.starts) {
      Entrance entrance{start.targets.front().location, start.assignments, start.condition};
      follow(entrance);
      result_.starts.push_back(std::move(entrance.changes));
    }
    while (std::exchange(hasGrown_, false))
      for (const auto &reached : result_.sides) {
        for (const auto &watched : watched_.in(reached.first))
          for (const SignSet side : sidesOf(reached.first, watched.first))
            for (Jump &jump : exitsOf({reached.first, watched.first, side}).jumps)
              follow(jump.entrance);
        for (Jump &jump : freeExitsOf(reached.first).jumps)
          follow(jump.entrance);
      }
    for (auto &[approach, exits] : exits_) {
      for (Jump &jump : exits.jumps)
        addTransition(approach, jump);
      if (approach.side != noSide)
        addPassage(approach, exits);
    }
    result_.surfaces = watched_.all();
    return std::move(result_);
  }

  /// The approaches on which `find` left a jump unforced at a touch.
  [[nodiscard]] const std::set<Approach> &unforced() const { return unforced_; }

private:
  void reach(LocationId location, PlantSurfaceId surface, SignSet side) {
    SignSet &sides = result_.sides[location][surface];
    hasGrown_ = hasGrown_ || !isWithin(side, sides);
    sides = sides | side;
  }

  llvm::SmallVector<SignSet, 2> sidesOf(LocationId location, PlantSurfaceId surface) {
    if (watched_.in(location).count(surface) == 0)
      return {noSide};
    return eachSide(result_.sides[location][surface]);
  }

  bool isPossibleIn(LocationId location, const Formula &condition) {
    return !condition.isFalse() && pruner_.isPossible(watched_.within(location, condition));
  }

  Exits &exitsOf(const Approach &approach) {
    const auto [entry, isNew] = exits_.try_emplace(approach);
    Exits &exits = entry->second;
    if (!isNew)
      return exits;
    const auto &[location, surface, side] = approach;
    const WatchedSurface &watched = watched_.at(approach);
    for (const Trigger &trigger : watched.triggers)
      addJump(approach, trigger, exits);
    if (watched.allowed != bothSides)
      return exits;
    const Formula mayArrive =
        watched.chain.justBefore(admitting(side)) || watched.chain.unsettled();
    exits.mayCross = isPossibleIn(location, watched.crossesFrom(side) && !watched.anyGuard());
    exits.mayCreep = isPossibleIn(location, creeping(approach) && watched.given(mayArrive));
    if (exits.mayCross || exits.mayCreep)
      reach(location, surface, -side);
    return exits;
  }

  /// The transitions that have no surface, and so may be taken from any side.
  Exits &freeExitsOf(LocationId location) {
    const Approach anywhere{location, {}, noSide};
    const auto [entry, isNew] = exits_.try_emplace(anywhere);
    if (isNew)
      for (const Transition *free : watched_.outgoing(location))
        if (const Formula guard = free->guard && free->choiceBounds;
            !free->surface && isPossibleIn(location, guard))
          entry->second.jumps.push_back(
              {*free,
               guard,
               {free->target, free->assignments, watched_.within(location, guard), anywhere}});
    return entry->second;
  }

  /// The flow may leave the surface to the other side with the rate zero.
  Formula creeping(const Approach &approach) {
    const WatchedSurface &watched = watched_.at(approach);
    return isZero(watched.surface()) &&
           watched.given(watched.mayLeaveTo(-approach.side) && !watched.crossesFrom(approach.side));
  }

  /// Has the transition of `trigger` to be possible where the rate of the surface is zero?
  bool takesGrazing(const Approach &approach, const Trigger &trigger) {
    // Nothing is known past a gap, so the transition to it need not be forced at a touch.
    if (watched_.leadsToGap(*trigger.transition))
      return true;
    const Contact contact = watched_.contactOf(approach, trigger);
    if (contact == Contact::Unsettled)
      result_.warnings.push_back(
          "the direction in which mode " + plant_.location(approach.location).name + " meets " +
          toString(isZero(watched_.at(approach).surface())) +
          " is not always known; there the export may skip or repeat the jump");
    if (contact != Contact::Touch)
      return contact == Contact::Unsettled;
    if (forced_.count(approach) != 0)
      return false;
    unforced_.insert(approach);
    return true;
  }

  void addJump(const Approach &approach, const Trigger &trigger, Exits &exits) {
    const Transition &urgent = *trigger.transition;
    const WatchedSurface &watched = watched_.at(approach);
    const Formula due = trigger.guard && urgent.choiceBounds;
    const bool grazes = takesGrazing(approach, trigger);
    const bool isBare = !watched.needsDirection;
    const Formula met = due && (grazes || isBare ? watched.mayMeetFrom(approach.side)
                                                 : watched.crossesFrom(approach.side));
    if (met.isFalse())
      return;
    Formula state;
    if (!watched_.leadsToGap(urgent)) {
      state =
          watched_.within(approach.location, pieceCount(met) > manyPieces ? convexPart(met) : met);
      if (!pruner_.isPossible(state))
        return;
    }
    exits.jumps.push_back(
        {urgent, isBare ? due : met, {urgent.target, urgent.assignments, state, approach}});
  }

  void addTransition(const Approach &approach, Jump &jump) {
    SideChanges &changes = jump.entrance.changes;
    std::erase_if(changes, [&](const auto &entry) {
      return !approach.isOn(entry.first) &&
             llvm::all_of(entry.second, [](const SideChange &change) {
               return change.from == change.to && change.condition.isTrue();
             });
    });
    if (approach.side != noSide)
      changes.try_emplace(approach.surface, 1, SideChange{approach.side, {}, approach.side});
    const Transition &urgent = jump.urgent;
    result_.transitions.push_back({urgent.source, urgent.target, jump.guard, urgent.assignments,
                                   urgent.origin, watched_.arrivalTests(urgent.source, jump.guard),
                                   std::move(changes)});
  }

  /// The flow goes on to the other side where no jump is due. With the rate zero a run may pass
  /// whichever way the flow goes: on the wrong side no time passes, and no jump is due.
  void addPassage(const Approach &approach, const Exits &exits) {
    const auto &[location, id, side] = approach;
    const bool corrects = misplaced_.count(approach) != 0;
    if (!(exits.mayCross || exits.mayCreep || corrects) ||
        !llvm::is_contained(sidesOf(location, id), -side))
      return;
    const WatchedSurface &watched = watched_.at(approach);
    const Formula crosses = watched.given(watched.crossesFrom(side));
    const bool creeps = exits.mayCreep || (corrects && isPossibleIn(location, creeping(approach)));
    const Formula guard = creeps ? watched.mayMeetFrom(side) && !(crosses && watched.anyGuard())
                                 : watched.crossesFrom(side) && !watched.anyGuard();
    std::vector<ir::DirectionTest> tests = watched_.arrivalTests(location, guard);
    if (watched.touched)
      tests.insert(tests.begin(),
                   {ir::DirectionTest::Kind::Touch, watched.surface(), *watched.touched});
    const std::string &name = plant_.location(location).name;
    result_.transitions.push_back(
        {location,
         location,
         guard,
         {},
         "a passage between two sides of " + name + ", where no module fires",
         std::move(tests),
         {{id, {{side, {}, -side}}}}});
  }

  /// Accounts for the sides before `entrance` that were reached since the last call.
  void follow(Entrance &entrance) {
    const LocationId target = entrance.target;
    hasGrown_ = result_.sides.try_emplace(target).second || hasGrown_;
    if (plant_.location(target).kind == ir::Location::Kind::Final)
      return;
    const std::optional<Approach> &approach = entrance.approach;
    for (const auto &watched : watched_.in(target))
      follow(entrance, watched.first);
    if (approach && approach->location != target)
      for (const auto &watched : watched_.in(approach->location))
        follow(entrance, watched.first);
  }

  void follow(Entrance &entrance, PlantSurfaceId surface) {
    llvm::SmallVector<SignSet, 2> before{noSide};
    if (const std::optional<Approach> &approach = entrance.approach)
      before =
          approach->isOn(surface) ? eachSide(approach->side) : sidesOf(approach->location, surface);
    std::vector<SideChange> &changes = entrance.changes[surface];
    for (const SignSet side : before) {
      if (!entrance.followed.emplace(surface, side).second)
        continue;
      for (SideChange &change : changesOf(entrance, surface, side)) {
        if (change.to != noSide)
          reach(entrance.target, surface, change.to);
        changes.push_back(std::move(change));
      }
    }
  }

  /// Does a transition from `state` deal with whatever happens on `surface`?
  bool liesOn(const Formula &state, const Expr &surface) {
    std::vector<Formula> equations = state.conjuncts();
    llvm::erase_if(equations, [](const Formula &each) { return !each.isEquation(); });
    if (equations.size() == 1)
      return equations.front().difference() == surface;
    return !pruner_.isPossible(Formula::all(equations) && !isZero(surface));
  }

  std::vector<SideChange> changesOf(const Entrance &entrance, PlantSurfaceId id, SignSet from) {
    const auto &surfaces = watched_.in(entrance.target);
    const auto watched = surfaces.find(id);
    if (watched == surfaces.end())
      return {{from, {}, noSide}};
    if (watched->second.allowed != bothSides)
      return {{from, {}, watched->second.allowed}};
    try {
      return changesByDirection(entrance, id, from);
    } catch (const algebra::DomainError &) {
      result_.warnings.push_back("the side of " + toString(isZero(watched->second.surface())) +
                                 " on which mode " + plant_.location(entrance.target).name +
                                 " begins is not known, so the export follows both");
      return {{from, {}, above}, {from, {}, below}};
    }
  }

  std::vector<SideChange> changesByDirection(const Entrance &entrance, PlantSurfaceId id,
                                             SignSet from) {
    const Approach kept{entrance.target, id, from};
    const WatchedSurface &watched = watched_.at(kept);
    const Expr &surface = watched.surface();
    const bool isUnmoved = from != noSide && assign(surface, entrance.assignments) == surface;
    // A jump that is due on this surface at the same instant must stay due.
    if (isUnmoved && plant_.transitionsCompose && !liesOn(entrance.state, surface)) {
      misplaced_.insert(kept);
      return {{from, {}, from}};
    }
    const Formula state = from == noSide
                              ? entrance.state
                              : entrance.state && Formula::hasSign(surface, from | SignSet::Zero);
    const auto may = [&](const Formula &after) {
      return pruner_.isPossible(state && before(entrance, after));
    };
    const SignSet other = from == below ? above : below;
    const bool mayGoOver = may(watched.mayLeaveTo(other));
    const bool isLoop = entrance.approach && entrance.approach->location == entrance.target;
    if (!mayGoOver)
      return isLoop || pruner_.isPossible(state) ? std::vector<SideChange>{{from, {}, -other}}
                                                 : std::vector<SideChange>();
    if (!may(watched.mayLeaveTo(-other)))
      return {{from, {}, other}};

    // A run that is on the surface, on the side that the flow is leaving, seems to arrive there.
    const auto mayMisfire = [&](SignSet side) {
      return may(watched.crossesFrom(side) && watched.anyGuard());
    };
    if (isUnmoved && !mayMisfire(from)) {
      misplaced_.insert(kept);
      reach(entrance.target, id, -from);
      return {{from, {}, from}};
    }
    const bool isByPlace = !mayMisfire(above) && !mayMisfire(below);
    const Formula goesAbove = isByPlace ? Formula::compare(surface, Relation::GreaterEqual)
                                        : !watched.chain.justAfter(Relation::Less);
    const Formula goesBelow =
        isByPlace ? Formula::compare(surface, Relation::LessEqual) : watched.mayLeaveTo(below);
    const std::vector<ir::DirectionTest> tests = departureTests(entrance, watched);
    return {{from, before(entrance, goesAbove), above, tests},
            {from, before(entrance, goesBelow), below, tests}};
  }

  std::vector<ir::DirectionTest> departureTests(const Entrance &entrance,
                                                const WatchedSurface &watched) {
    const auto assigned = [&](const Expr &value) { return assign(value, entrance.assignments); };
    std::vector<ir::DirectionTest> tests;
    for (const Expr &member : watched.chain.members()) {
      forms_.addImage(member, assigned);
      if (const Formula test = before(entrance, isZero(member));
          test.kind() == Formula::Kind::Compare)
        tests.push_back({ir::DirectionTest::Kind::Departure, test.difference(), watched.surface()});
    }
    return tests;
  }

  /// When `condition` can hold after the entrance, for some value of the inputs that follow.
  [[nodiscard]] Formula before(const Entrance &entrance, const Formula &condition) {
    const ir::Location &target = plant_.location(entrance.target);
    const Formula withoutInputs = condition.mapComparisons([&](const Formula &each) {
      if (!mentionsAny(each.symbols(), target.inputs))
        return each;
      return Formula::constant(pruner_.isPossible(each && target.invariant));
    });
    return assign(withoutInputs, entrance.assignments);
  }

  const ir::Process &plant_;
  WatchedSurfaces &watched_;
  ir::WrittenForms &forms_;
  Pruner &pruner_;
  std::set<Approach> forced_;
  std::set<Approach> unforced_;
  /// The sides on which an entrance may leave a run whose flow goes to the other one.
  std::set<Approach> misplaced_;
  std::map<Approach, Exits> exits_;
  SidedPlant result_;
  bool hasGrown_ = false;
};

/// The touches of all `approaches`; nothing if watching them would add too many locations.
std::optional<std::vector<Touch>> affordableTouches(const std::set<Approach> &approaches,
                                                    const SidedPlant &sided,
                                                    WatchedSurfaces &watched) {
  std::vector<Touch> touches;
  std::map<LocationId, std::vector<Expr>> derivatives;
  size_t added = 0;
  for (const Approach &approach : approaches) {
    const auto &sides = sided.sides.at(approach.location);
    const auto splits = static_cast<size_t>(
        llvm::count_if(sides, [](const auto &each) { return each.second == bothSides; }));
    std::vector<Expr> &own = derivatives[approach.location];
    for (Touch &touch : watched.touchesOf(approach)) {
      const auto isDerivative = [&](const auto &each) {
        return sided.surface(each.first) == touch.derivative;
      };
      // Each new surface doubles what the location has become.
      if (!llvm::is_contained(own, touch.derivative) && llvm::none_of(sides, isDerivative)) {
        added += size_t{1} << std::min<size_t>(splits + own.size(), 32);
        own.push_back(touch.derivative);
      }
      touches.push_back(std::move(touch));
    }
    if (added > budgets::locationsForTouches)
      return std::nullopt;
  }
  return touches;
}

} // namespace

llvm::SmallVector<SignSet, 2> eachSide(SignSet sides) {
  llvm::SmallVector<SignSet, 2> each;
  for (const SignSet side : {below, above})
    if (isWithin(side, sides))
      each.push_back(side);
  return each;
}

SidedPlant findSides(const ir::Process &plant, ir::WrittenForms &forms, Pruner &pruner) {
  WatchedSurfaces watched(plant, forms, pruner);
  SideFinder finder(plant, watched, forms, pruner);
  SidedPlant sided = finder.find();
  const std::set<Approach> &touched = finder.unforced();
  if (touched.empty())
    return sided;
  if (const auto touches = affordableTouches(touched, sided, watched)) {
    for (const Touch &touch : *touches)
      watched.watch(touch);
    return SideFinder(plant, watched, forms, pruner, touched).find();
  }
  const Approach &first = *touched.begin();
  sided.warnings.push_back("where a flow only touches a surface, as that of mode " +
                           plant.location(first.location).name + " may touch " +
                           toString(isZero(sided.surface(first.surface))) +
                           ", the export may skip or repeat the jump; a higher --effort forces "
                           "it, with more locations");
  return sided;
}

} // namespace hydlac::passes
