#include "passes/urgency/sides.h"

#include "algebra/ode/lie_chain.h"
#include "algebra/term/print.h"

#include <set>

namespace hydlac::passes {
namespace {

using algebra::LieChain;
using ir::LocationId;
using ir::Transition;

constexpr SignSet above = SignSet::Positive;
constexpr SignSet below = SignSet::Negative;

/// A transition as it fires when the flow passes through a surface with a rate that is not zero.
/// One that only touches its own surface fires where a derivative of that surface passes zero.
struct Trigger {
  const Transition *transition = nullptr;
  Formula guard;
};

/// One surface in one location.
struct WatchedSurface {
  LieChain chain;
  /// The sides that what is known of the location leaves room for.
  SignSet allowed = noSide;
  std::vector<Trigger> triggers;
  SignSet searchedForTouches = noSide;
};

/// The side from which a transition meets its surface; `noSide` for one that has no surface.
struct Approach {
  LocationId location{};
  PlantSurfaceId surface{};
  SignSet side = noSide;
};

/// What a start and a transition have in common.
struct Entrance {
  LocationId target{};
  const Assignments &assignments;
};

LieChain chainOf(const Expr &surface, const ir::Location &location, Pruner &pruner) {
  const auto rateOf = [&](Symbol symbol) {
    const Expr *rate = lookUp(location.flow, symbol);
    return rate == nullptr ? std::nullopt : std::optional(*rate);
  };
  return LieChain::plain(
      surface, [&](const Expr &value) { return algebra::lieDerivative(value, rateOf); },
      [&](const Formula &states) { return pruner.isPossible(states && location.invariant); });
}

/// The flow crosses the surface from `side` with a rate that is not zero.
Formula crossesFrom(const LieChain &chain, SignSet side) {
  return chain.arrivesAtOrder(1, admitting(side));
}

/// The state is on `side` just after now, for all that the chain tells.
Formula mayLeaveTo(const LieChain &chain, SignSet side) {
  return chain.justAfter(admitting(side)) || chain.unsettled();
}

/// `condition` on the surface.
Formula given(const Expr &surface, const Formula &condition) {
  return condition.mapComparisons([&](const Formula &each) {
    return each.difference() == surface ? Formula::constant(admits(each.relation(), 0)) : each;
  });
}

Formula anyGuard(const Expr &surface, const WatchedSurface &watched) {
  std::vector<Formula> guards;
  guards.reserve(watched.triggers.size());
  for (const Trigger &trigger : watched.triggers)
    guards.push_back(given(surface, trigger.guard));
  return Formula::any(std::move(guards));
}

/// Finds the sides that runs can be on, by repeating all transitions until none reaches a new one.
class SideFinder {
public:
  SideFinder(const ir::Process &plant, Pruner &pruner) : plant_(plant), pruner_(pruner) {}

  SidedPlant find() {
    for (const Transition &transition : plant_.transitions)
      outgoing_[transition.source].push_back(&transition);
    while (std::exchange(hasGrown_, false)) {
      result_.starts.clear();
      result_.transitions.clear();
      for (const ir::InitialTransition &start : plant_.starts)
        result_.starts.push_back(
            enter({start.targets.front().location, start.assignments}, start.condition));
      for (const auto &reached : result_.sides) {
        for (const auto &watched : watched_[reached.first])
          for (const SignSet side : sidesOf(reached.first, watched.first))
            addTransitions({reached.first, watched.first, side});
        for (const Transition *transition : outgoing_[reached.first])
          if (!transition->surface)
            addJump({reached.first}, *transition, transition->guard && transition->choiceBounds);
      }
    }
    return std::move(result_);
  }

private:
  void addTrigger(const Expr &difference, const Trigger &trigger) {
    const Expr surface = isZero(difference).difference();
    const auto [entry, isNew] =
        surfaceIds_.emplace(surface, idAt<PlantSurfaceId>(result_.surfaces.size()));
    if (isNew)
      result_.surfaces.push_back(surface);
    auto &watched = watched_[trigger.transition->source];
    if (watched.count(entry->second) == 0) {
      const ir::Location &location = plant_.location(trigger.transition->source);
      const Formula facts = factsAbout(location.known, surface.symbols());
      SignSet allowed = noSide;
      for (const SignSet side : {above, below})
        if (pruner_.isPossible(facts && Formula::hasSign(surface, side)))
          allowed = allowed | side;
      if (allowed == noSide)
        return;
      watched.emplace(entry->second, WatchedSurface{chainOf(surface, location, pruner_), allowed});
    }
    watched.at(entry->second).triggers.push_back(trigger);
    hasGrown_ = true;
  }

  void reach(LocationId location) {
    if (!result_.sides.try_emplace(location).second)
      return;
    hasGrown_ = true;
    facts_.emplace(location, closureOf(plant_.location(location).known));
    for (const Transition *transition : outgoing_[location])
      if (transition->surface)
        addTrigger(*transition->surface, {transition, transition->guard});
  }

  void reach(LocationId location, PlantSurfaceId surface, SignSet side) {
    SignSet &sides = result_.sides[location][surface];
    hasGrown_ = hasGrown_ || !isWithin(side, sides);
    sides = sides | side;
  }

  llvm::SmallVector<SignSet, 2> sidesOf(LocationId location, PlantSurfaceId surface) {
    if (watched_[location].count(surface) == 0)
      return {noSide};
    return eachSide(result_.sides[location][surface]);
  }

  /// `condition` with what is known of the states at which a stay in `location` can end.
  [[nodiscard]] Formula within(LocationId location, const Formula &condition) const {
    return Formula::all({condition, plant_.location(location).invariant,
                         factsAbout(facts_.at(location), condition.symbols())});
  }

  void addTransitions(const Approach &approach) {
    const auto &[location, surface, side] = approach;
    WatchedSurface &watched = watched_[location].at(surface);
    const LieChain &chain = watched.chain;
    if (!isWithin(side, watched.searchedForTouches))
      for (size_t order = 2; order < chain.members().size(); ++order)
        addTouches(approach, order);
    watched.searchedForTouches = watched.searchedForTouches | side;
    for (const Trigger &trigger : watched.triggers) {
      const Transition &urgent = *trigger.transition;
      const Formula guard = trigger.guard && urgent.choiceBounds;
      if (leadsToGap(urgent)) {
        // Nothing is known past such a transition, so it need not be forced at a touch.
        addJump(approach, urgent,
                guard && (closureOf(crossesFrom(chain, side)) || chain.unsettled()));
        continue;
      }
      addJump(approach, urgent, guard && crossesFrom(chain, side));
      const Formula unsettled = guard && chain.unsettled();
      if (hasEffect(urgent, unsettled)) {
        addJump(approach, urgent, unsettled);
        result_.warnings.push_back(
            "the direction in which mode " + plant_.location(location).name + " meets " +
            toString(isZero(result_.surface(surface))) +
            " is not always known; there the export may skip or repeat the jump");
      }
    }
    addPassage(approach, watched);
  }

  [[nodiscard]] bool leadsToGap(const Transition &transition) const {
    return plant_.location(transition.target).gap.has_value();
  }

  bool hasEffect(const Transition &transition, const Formula &guard) {
    if (guard.isFalse())
      return false;
    const Formula state = within(transition.source, guard);
    if (transition.source != transition.target)
      return pruner_.isPossible(state);
    return llvm::any_of(transition.assignments, [&](const ir::Assignment &each) {
      return pruner_.isPossible(state && changesSomething({each}));
    });
  }

  /// An invariant on the surface itself cannot force a transition where the flow only touches it.
  void addTouches(const Approach &approach, size_t order) {
    const LieChain &chain = watched_[approach.location].at(approach.surface).chain;
    const Formula arrival = chain.arrivesAtOrder(order, admitting(approach.side));
    std::vector<Trigger> touches;
    for (const Transition *transition : outgoing_[approach.location])
      if (transition->surface == result_.surface(approach.surface))
        touches.push_back({transition, transition->guard && arrival});
    if (llvm::none_of(touches, [&](const Trigger &touch) {
          return !leadsToGap(*touch.transition) &&
                 hasEffect(*touch.transition, touch.guard && touch.transition->choiceBounds);
        }))
      return;
    for (const Trigger &touch : touches)
      if (pruner_.isPossible(within(approach.location, touch.guard)))
        addTrigger(chain.members()[order - 1], touch);
  }

  void addJump(const Approach &approach, const Transition &urgent, const Formula &guard) {
    if (guard.isFalse())
      return;
    const Formula state =
        leadsToGap(urgent)
            ? guard
            : within(approach.location, pieceCount(guard) > manyPieces ? convexPart(guard) : guard);
    if (!leadsToGap(urgent) && !pruner_.isPossible(state))
      return;
    SideChanges changes = enter({urgent.target, urgent.assignments}, state, &approach);
    if (approach.side != noSide)
      changes.try_emplace(approach.surface, 1, SideChange{approach.side, {}, approach.side});
    result_.transitions.push_back(
        {urgent.source, urgent.target, guard, &urgent, std::move(changes)});
  }

  /// The flow goes on to the other side where no jump is due.
  void addPassage(const Approach &approach, const WatchedSurface &watched) {
    const auto &[location, id, side] = approach;
    if (watched.allowed != bothSides)
      return;
    const Expr surface = result_.surface(id);
    const LieChain &chain = watched.chain;
    const Formula due = crossesFrom(chain, side) && anyGuard(surface, watched);
    const Formula guard = isZero(surface) && given(surface, mayLeaveTo(chain, -side) && !due);
    const Formula mayArrive =
        given(surface, chain.justBefore(admitting(side)) || chain.unsettled());
    if (pruner_.isPossible(within(location, guard && mayArrive)))
      reach(location, id, -side);
    if (llvm::is_contained(sidesOf(location, id), -side))
      result_.transitions.push_back(
          {location, location, guard, nullptr, {{id, {{side, {}, -side}}}}});
  }

  /// `state` holds before the entrance. A start has no approach.
  SideChanges enter(const Entrance &entrance, const Formula &state,
                    const Approach *approach = nullptr) {
    const LocationId target = entrance.target;
    reach(target);
    if (plant_.location(target).kind == ir::Location::Kind::Final)
      return {};
    std::set<PlantSurfaceId> surfaces;
    for (const LocationId location : {target, approach ? approach->location : target})
      for (const auto &watched : watched_[location])
        surfaces.insert(watched.first);

    SideChanges changes;
    for (const PlantSurfaceId surface : surfaces) {
      const bool isOwn =
          approach != nullptr && approach->side != noSide && surface == approach->surface;
      llvm::SmallVector<SignSet, 2> before{isOwn ? approach->side : noSide};
      if (approach != nullptr && !isOwn)
        before = sidesOf(approach->location, surface);
      std::vector<SideChange> &own = changes[surface];
      for (const SignSet side : before)
        llvm::append_range(own, changesOf(entrance, state, surface, side));
      for (const SideChange &change : own)
        if (change.to != noSide)
          reach(target, surface, change.to);
      if (!isOwn && llvm::all_of(own, [](const SideChange &change) {
            return change.from == change.to && change.condition.isTrue();
          }))
        changes.erase(surface);
    }
    return changes;
  }

  /// Does a transition from `state` deal with whatever happens on `surface`?
  bool liesOn(const Formula &state, const Expr &surface) {
    std::vector<Formula> equations = state.conjuncts();
    llvm::erase_if(equations, [](const Formula &each) {
      return each.kind() != Formula::Kind::Compare || each.relation() != Relation::Equal;
    });
    if (equations.size() == 1)
      return equations.front().difference() == surface;
    return !pruner_.isPossible(Formula::all(equations) && !isZero(surface));
  }

  std::vector<SideChange> changesOf(const Entrance &entrance, const Formula &state,
                                    PlantSurfaceId id, SignSet from) {
    const auto watched = watched_[entrance.target].find(id);
    if (watched == watched_[entrance.target].end())
      return {{from, {}, noSide}};
    if (watched->second.allowed != bothSides)
      return {{from, {}, watched->second.allowed}};
    try {
      return changesByDirection(entrance, state, id, from);
    } catch (const algebra::DomainError &) {
      result_.warnings.push_back("the side of " + toString(isZero(result_.surface(id))) +
                                 " on which mode " + plant_.location(entrance.target).name +
                                 " begins is not known, so the export follows both");
      return {{from, {}, above}, {from, {}, below}};
    }
  }

  std::vector<SideChange> changesByDirection(const Entrance &entrance, Formula state,
                                             PlantSurfaceId id, SignSet from) {
    const Expr surface = result_.surface(id);
    const WatchedSurface &watched = watched_[entrance.target].at(id);
    const LieChain &chain = watched.chain;
    const bool isUnmoved = from != noSide && assign(surface, entrance.assignments) == surface;
    // A jump that is due on this surface at the same instant must stay due.
    if (isUnmoved && plant_.transitionsCompose && !liesOn(state, surface))
      return {{from, {}, from}};
    if (from != noSide)
      state = state && Formula::hasSign(surface, from | SignSet::Zero);
    if (!pruner_.isPossible(state))
      return {};

    const auto goesTo = [&](SignSet side) { return before(entrance, mayLeaveTo(chain, side)); };
    const bool mayGoAbove = pruner_.isPossible(state && goesTo(above));
    const bool mayGoBelow = pruner_.isPossible(state && goesTo(below));
    if (mayGoAbove != mayGoBelow)
      return {{from, {}, mayGoAbove ? above : below}};
    if (!mayGoAbove)
      return {{from, {}, from == noSide ? above : from}};
    // If no jump can fire by mistake, a passage puts the side right.
    if (isUnmoved &&
        !pruner_.isPossible(
            state && before(entrance, crossesFrom(chain, from) && anyGuard(surface, watched)))) {
      reach(entrance.target, id, -from);
      return {{from, {}, from}};
    }
    return {{from, before(entrance, !chain.justAfter(Relation::Less)), above},
            {from, goesTo(below), below}};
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
  Pruner &pruner_;
  std::map<LocationId, std::vector<const Transition *>> outgoing_;
  std::map<LocationId, std::map<PlantSurfaceId, WatchedSurface>> watched_;
  /// What holds during a stay and at both its ends.
  std::map<LocationId, Formula> facts_;
  std::unordered_map<Expr, PlantSurfaceId> surfaceIds_;
  SidedPlant result_;
  bool hasGrown_ = true;
};

} // namespace

llvm::SmallVector<SignSet, 2> eachSide(SignSet sides) {
  llvm::SmallVector<SignSet, 2> each;
  for (const SignSet side : {below, above})
    if (isWithin(side, sides))
      each.push_back(side);
  return each;
}

SidedPlant findSides(const ir::Process &plant, Pruner &pruner) {
  return SideFinder(plant, pruner).find();
}

} // namespace hydlac::passes
