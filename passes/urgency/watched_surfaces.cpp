#include "passes/urgency/watched_surfaces.h"

namespace hydlac::passes {
namespace {

using algebra::LieChain;
using ir::LocationId;
using ir::Transition;

/// Where the flow may be at the surface with the rate zero, without staying on it.
Formula grazing(const LieChain &chain) {
  const std::vector<Expr> &members = chain.members();
  return members.size() > 2 ? isZero(members[0]) && isZero(members[1]) : chain.unsettled();
}

} // namespace

Formula WatchedSurface::given(const Formula &condition) const {
  return condition.mapComparisons([&](const Formula &each) {
    return each.difference() == surface() ? Formula::constant(admits(each.relation(), 0)) : each;
  });
}

Formula WatchedSurface::crossesFrom(SignSet side) const {
  return chain.arrivesAtOrder(1, admitting(side));
}

Formula WatchedSurface::mayMeetFrom(SignSet side) const {
  return chain.members().size() > 1 ? closureOf(crossesFrom(side)) : chain.unsettled();
}

Formula WatchedSurface::mayLeaveTo(SignSet side) const {
  return chain.justAfter(admitting(side)) || chain.unsettled();
}

Formula WatchedSurface::anyGuard() const {
  std::vector<Formula> guards;
  guards.reserve(triggers.size());
  for (const Trigger &trigger : triggers)
    guards.push_back(given(trigger.guard));
  return Formula::any(std::move(guards));
}

WatchedSurfaces::WatchedSurfaces(const ir::Process &plant, ir::WrittenForms &forms, Pruner &pruner)
    : plant_(plant), forms_(forms), pruner_(pruner) {
  for (const Transition &transition : plant.transitions) {
    outgoing_[transition.source].push_back(&transition);
    incoming_[transition.target].push_back(&transition);
  }
  for (const ir::Location &location : plant.locations) {
    known_.emplace_back(location.known);
    knownAtEnds_.emplace_back(closureOf(location.known));
  }
}

const std::map<PlantSurfaceId, WatchedSurface> &WatchedSurfaces::in(LocationId location) {
  const auto [entry, isNew] = watched_.try_emplace(location);
  if (isNew) {
    for (const Transition *transition : outgoing_[location])
      if (WatchedSurface *watched =
              transition->surface ? add(location, *transition->surface) : nullptr)
        watched->triggers.push_back({transition, transition->guard});
    for (auto &watched : entry->second)
      examine(location, watched.second);
  }
  return entry->second;
}

Formula WatchedSurfaces::within(LocationId location, const Formula &condition) const {
  return Formula::all({condition, plant_.location(location).invariant,
                       knownAtEnds_[indexOf(location)].about(condition.symbols())});
}

WatchedSurface *WatchedSurfaces::add(LocationId location, const Expr &difference) {
  const Expr surface = isZero(difference).difference();
  const auto [id, isNew] = surfaceIds_.emplace(surface, idAt<PlantSurfaceId>(surfaces_.size()));
  if (isNew)
    surfaces_.push_back(surface);
  std::map<PlantSurfaceId, WatchedSurface> &watched = watched_[location];
  if (const auto found = watched.find(id->second); found != watched.end())
    return &found->second;
  const Formula facts = known_[indexOf(location)].about(surface.symbols());
  SignSet allowed = noSide;
  for (const SignSet side : {SignSet::Positive, SignSet::Negative})
    if (pruner_.isPossible(facts && Formula::hasSign(surface, side)))
      allowed = allowed | side;
  if (allowed == noSide)
    return nullptr;
  WatchedSurface fresh{chainOf(location, surface, allowed == bothSides), allowed};
  return &watched.emplace(id->second, std::move(fresh)).first->second;
}

LieChain WatchedSurfaces::chainOf(LocationId id, const Expr &surface, bool isWhole) {
  const ir::Location &location = plant_.location(id);
  const auto rateOf = [&](Symbol symbol) {
    const Expr *rate = lookUp(location.flow, symbol);
    return rate == nullptr ? std::nullopt : std::optional(*rate);
  };
  const auto derive = [&](const Expr &value) { return algebra::lieDerivative(value, rateOf); };
  const auto isPossible = [&](const Formula &states) {
    return isWhole ? pruner_.isPossible(states && location.invariant) : !states.isFalse();
  };
  LieChain chain =
      LieChain::plain(surface, derive, isPossible, isWhole ? budgets::directionOrder.value() : 1);
  for (size_t order = 0; order + 1 < chain.members().size(); ++order)
    forms_.addImage(chain.members()[order], derive);
  return chain;
}

void WatchedSurfaces::examine(LocationId location, WatchedSurface &watched) {
  bool mayGraze = false;
  for (Trigger &trigger : watched.triggers) {
    trigger.mayGraze =
        !leadsToGap(*trigger.transition) && hasEffect(trigger, grazing(watched.chain));
    mayGraze = mayGraze || trigger.mayGraze;
  }
  if (watched.allowed == bothSides)
    return;
  if (mayGraze)
    watched.chain = chainOf(location, Expr(watched.surface()), true);
  const bool hasTest = !watched.given(watched.crossesFrom(watched.allowed)).isTrue();
  watched.needsDirection = !hasTest || mayBeginOn(location, watched.surface());
}

bool WatchedSurfaces::mayBeginOn(LocationId location, const Expr &surface) {
  const auto startsOn = [&](const ir::InitialTransition &start) {
    return start.targets.front().location == location &&
           pruner_.isPossible(start.condition && assign(isZero(surface), start.assignments));
  };
  const auto staysOn = [&](const Transition *each) {
    return each->surface == surface && assign(surface, each->assignments) == surface;
  };
  const auto landsOn = [&](const Transition *each) {
    return pruner_.seemsPossible(
        within(each->source, Formula::all({convexPart(each->guard), each->choiceBounds,
                                           assign(isZero(surface), each->assignments)})));
  };
  try {
    return mentionsAny(surface.symbols(), plant_.location(location).inputs) ||
           llvm::any_of(
               outgoing_[location],
               [&](const Transition *each) { return each->target == location && staysOn(each); }) ||
           llvm::any_of(plant_.starts, startsOn) || llvm::any_of(incoming_[location], landsOn);
  } catch (const algebra::DomainError &) {
    return true;
  }
}

bool WatchedSurfaces::hasEffect(const Trigger &trigger, const Formula &condition) {
  if (condition.isFalse())
    return false;
  const Transition &transition = *trigger.transition;
  const Formula state =
      within(transition.source, Formula::all({trigger.guard, transition.choiceBounds, condition}));
  if (transition.source != transition.target)
    return pruner_.isPossible(state);
  return llvm::any_of(transition.assignments, [&](const ir::Assignment &each) {
    return pruner_.isPossible(state && changesSomething({each}));
  });
}

Contact WatchedSurfaces::contactOf(const Approach &approach, const Trigger &trigger) {
  if (!trigger.mayGraze)
    return Contact::Crossing;
  const LieChain &chain = at(approach).chain;
  if (hasEffect(trigger, chain.unsettled()))
    return Contact::Unsettled;
  for (size_t order = 2; order < chain.members().size(); ++order)
    if (hasEffect(trigger, chain.arrivesAtOrder(order, admitting(approach.side))))
      return Contact::Touch;
  return Contact::Crossing;
}

std::vector<Touch> WatchedSurfaces::touchesOf(const Approach &approach) {
  const WatchedSurface &watched = at(approach);
  std::vector<Touch> touches;
  for (size_t order = 2; order < watched.chain.members().size(); ++order) {
    const Formula arrival = watched.chain.arrivesAtOrder(order, admitting(approach.side));
    if (llvm::none_of(watched.triggers, [&](const Trigger &trigger) {
          return trigger.mayGraze && hasEffect(trigger, arrival);
        }))
      continue;
    // One without an effect counts too, since a run may take it in place of the others.
    for (const Trigger &trigger : watched.triggers)
      if (pruner_.isPossible(within(approach.location, trigger.guard && arrival)))
        touches.push_back({watched.surface(),
                           isZero(watched.chain.members()[order - 1]).difference(),
                           {trigger.transition, trigger.guard && arrival}});
  }
  return touches;
}

void WatchedSurfaces::watch(const Touch &touch) {
  WatchedSurface *watched = add(touch.trigger.transition->source, touch.derivative);
  if (watched == nullptr)
    return;
  if (watched->triggers.empty())
    watched->touched = touch.surface;
  watched->triggers.push_back(touch.trigger);
}

std::vector<ir::DirectionTest> WatchedSurfaces::arrivalTests(LocationId location,
                                                             const Formula &guard) {
  const std::map<PlantSurfaceId, WatchedSurface> &watched = in(location);
  std::vector<ir::DirectionTest> tests;
  guard.forEachComparison([&](const Formula &each) {
    const auto id = surfaceIds_.find(each.difference());
    const auto found = id == surfaceIds_.end() ? watched.end() : watched.find(id->second);
    if (found == watched.end() || !admits(each.relation(), 0))
      return;
    for (const Expr &member : llvm::drop_begin(found->second.chain.members())) {
      const ir::DirectionTest test{ir::DirectionTest::Kind::Arrival, isZero(member).difference(),
                                   each.difference()};
      if (!member.isConstant() && !llvm::is_contained(tests, test))
        tests.push_back(test);
    }
  });
  return tests;
}

} // namespace hydlac::passes
