#include "passes/urgency/sides.h"

#include "algebra/term/print.h"
#include "passes/urgency/contact.h"

namespace hydlac::backends {
namespace {

/// A jump as it fires when the flow passes through a surface with a rate that is not zero. A jump
/// that only touches its own surface fires where a derivative of that surface passes zero.
struct Trigger {
  const ir::Jump *jump = nullptr;
  Formula guard;
};

/// One surface in one mode.
struct Watch {
  Contact contact;
  /// The sides that the invariant of the mode leaves room for.
  std::vector<int> allowed;
  std::vector<Trigger> triggers;
  std::set<int> searchedForTouches;
};

/// `condition` on the surface.
Formula given(const Expr &surface, const Formula &condition) {
  return condition.mapComparisons([&](const Formula &each) {
    return each.difference() == surface ? Formula::constant(!isStrict(each)) : each;
  });
}

Formula anyGuard(const Expr &surface, const Watch &watch) {
  std::vector<Formula> guards;
  for (const Trigger &trigger : watch.triggers)
    guards.push_back(given(surface, trigger.guard));
  return Formula::any(std::move(guards));
}

/// Finds the sides that runs can be on, by repeating all moves until none reaches a new one.
class Splitter {
public:
  Splitter(const Plant &plant, Pruner &pruner, std::vector<std::string> &warnings)
      : plant_(plant), pruner_(pruner), warnings_(warnings) {}

  SplitPlant split() {
    for (const ir::Jump &jump : plant_.jumps)
      jumpsFrom_[jump.source].push_back(&jump);
    while (std::exchange(hasGrown_, false)) {
      result_.starts.clear();
      result_.moves.clear();
      for (const ir::Start &start : plant_.initial)
        result_.starts.push_back(enter(start, start.choiceBounds));
      for (const auto &reached : result_.sides)
        for (const auto &watched : watches_[reached.first])
          for (const int side : sidesOf(reached.first, watched.first))
            addMoves(reached.first, watched.first, side);
    }
    return std::move(result_);
  }

private:
  /// What a move knows when it picks the sides of its target.
  struct Departure {
    ir::ModeId mode{};
    size_t surface = 0;
    int side = noSide;
  };

  void addTrigger(const Expr &difference, const Trigger &trigger) {
    const Expr surface = isZero(difference).difference();
    const auto [entry, isNew] = surfaceNumbers_.emplace(surface, result_.surfaces.size());
    if (isNew)
      result_.surfaces.push_back(surface);
    auto &watches = watches_[trigger.jump->source];
    if (watches.count(entry->second) == 0) {
      const ir::Mode &mode = plant_.mode(trigger.jump->source);
      std::vector<int> allowed{1, -1};
      const Formula facts = factsAbout(mode.invariant, surface.symbols());
      llvm::erase_if(
          allowed, [&](int side) { return !pruner_.isPossible(facts && hasSign(surface, side)); });
      if (allowed.empty())
        return;
      watches.emplace(entry->second, Watch{Contact(mode, surface, pruner_), allowed});
    }
    watches.at(entry->second).triggers.push_back(trigger);
    hasGrown_ = true;
  }

  void reach(ir::ModeId mode) {
    if (!result_.sides.try_emplace(mode).second)
      return;
    hasGrown_ = true;
    result_.facts.emplace(mode, closureOf(plant_.mode(mode).invariant));
    for (const ir::Jump *jump : jumpsFrom_[mode])
      addTrigger(jump->surface, {jump, jump->guard});
  }

  void reach(ir::ModeId mode, size_t surface, int side) {
    if (result_.sides[mode][surface].insert(side).second)
      hasGrown_ = true;
  }

  std::set<int> sidesOf(ir::ModeId mode, size_t surface) {
    if (watches_[mode].count(surface) == 0)
      return {noSide};
    return result_.sides[mode][surface];
  }

  /// `condition` with what is known of the states at which a stay in `mode` can end.
  [[nodiscard]] Formula within(ir::ModeId id, const Formula &condition) const {
    return Formula::all({condition, plant_.mode(id).inputBounds,
                         factsAbout(result_.facts.at(id), condition.symbols())});
  }

  void addMoves(ir::ModeId mode, size_t surface, int side) {
    const Departure departure{mode, surface, side};
    Watch &watch = watches_[mode].at(surface);
    if (watch.searchedForTouches.insert(side).second)
      for (size_t order = 2; order < watch.contact.derivatives().size(); ++order)
        addTouches(departure, order);
    for (const Trigger &trigger : watch.triggers) {
      const ir::Jump &jump = *trigger.jump;
      const Formula guard = trigger.guard && jump.choiceBounds;
      if (isUnresolved(jump)) {
        // Nothing is known past such a jump, so it need not be forced at a touch.
        addJump(departure, jump,
                guard &&
                    (closureOf(watch.contact.arrivesFrom(side, 1)) || watch.contact.unsettled()));
        continue;
      }
      addJump(departure, jump, guard && watch.contact.arrivesFrom(side, 1));
      const Formula unsettled = guard && watch.contact.unsettled();
      if (hasEffect(jump, unsettled)) {
        addJump(departure, jump, unsettled);
        warnings_.push_back("the direction in which mode " + plant_.mode(mode).name + " meets " +
                            toString(isZero(result_.surfaces[surface])) +
                            " is not always known; there the export may skip or repeat the jump");
      }
    }
    addPassage(departure, watch);
  }

  [[nodiscard]] bool isUnresolved(const ir::Jump &jump) const {
    return plant_.mode(jump.target).kind == ir::Mode::Kind::Unresolved;
  }

  bool hasEffect(const ir::Jump &jump, const Formula &guard) {
    if (guard.isFalse())
      return false;
    const Formula state = within(jump.source, guard);
    if (jump.source != jump.target)
      return pruner_.isPossible(state);
    return llvm::any_of(jump.reset, [&](const ir::Assignment &each) {
      return pruner_.isPossible(state && changesSomething({each}));
    });
  }

  /// An invariant on the surface itself cannot force a jump where the flow only touches it.
  void addTouches(const Departure &departure, size_t order) {
    const Contact &contact = watches_[departure.mode].at(departure.surface).contact;
    const Formula arrival = contact.arrivesFrom(departure.side, order);
    std::vector<Trigger> touches;
    for (const ir::Jump *jump : jumpsFrom_[departure.mode])
      if (jump->surface == result_.surfaces[departure.surface])
        touches.push_back({jump, jump->guard && arrival});
    if (llvm::none_of(touches, [&](const Trigger &touch) {
          return !isUnresolved(*touch.jump) &&
                 hasEffect(*touch.jump, touch.guard && touch.jump->choiceBounds);
        }))
      return;
    for (const Trigger &touch : touches)
      if (pruner_.isPossible(within(departure.mode, touch.guard)))
        addTrigger(contact.derivatives()[order - 1], touch);
  }

  void addJump(const Departure &departure, const ir::Jump &jump, const Formula &guard) {
    if (guard.isFalse())
      return;
    const Formula state =
        isUnresolved(jump)
            ? guard
            : within(departure.mode, pieceCount(guard) > manyPieces ? convexPart(guard) : guard);
    if (!isUnresolved(jump) && !pruner_.isPossible(state))
      return;
    SideChanges changes = enter(jump, state, &departure);
    changes.try_emplace(departure.surface, 1, SideChange{departure.side, {}, departure.side});
    result_.moves.push_back({jump.source, jump.target, guard, &jump, std::move(changes)});
  }

  /// The flow goes on to the other side where no jump is due.
  void addPassage(const Departure &departure, const Watch &watch) {
    const auto &[mode, number, side] = departure;
    if (watch.allowed.size() < 2)
      return;
    const Expr surface = result_.surfaces[number];
    const Contact &contact = watch.contact;
    const Formula due = contact.arrivesFrom(side, 1) && anyGuard(surface, watch);
    const Formula guard =
        isZero(surface) && given(surface, (contact.leavesTo(-side) || contact.unsettled()) && !due);
    if (pruner_.isPossible(
            within(mode, guard && (contact.arrivesFrom(side) || contact.unsettled()))))
      reach(mode, number, -side);
    if (sidesOf(mode, number).count(-side) != 0)
      result_.moves.push_back({mode, mode, guard, nullptr, {{number, {{side, {}, -side}}}}});
  }

  /// `state` holds before the effect. A start has no departure.
  SideChanges enter(const ir::Effect &effect, const Formula &state,
                    const Departure *departure = nullptr) {
    reach(effect.target);
    if (plant_.mode(effect.target).kind != ir::Mode::Kind::Flowing)
      return {};
    std::set<size_t> surfaces;
    for (const ir::ModeId mode : {effect.target, departure ? departure->mode : effect.target})
      for (const auto &watched : watches_[mode])
        surfaces.insert(watched.first);

    SideChanges changes;
    for (const size_t surface : surfaces) {
      const bool isOwn = departure != nullptr && surface == departure->surface;
      const std::set<int> before = departure == nullptr ? std::set{noSide}
                                   : isOwn              ? std::set{departure->side}
                                                        : sidesOf(departure->mode, surface);
      std::vector<SideChange> &own = changes[surface];
      for (const int side : before)
        llvm::append_range(own, changesOf(effect, state, surface, side));
      for (const SideChange &change : own)
        if (change.to != noSide)
          reach(effect.target, surface, change.to);
      if (!isOwn && llvm::all_of(own, [](const SideChange &change) {
            return change.from == change.to && change.condition.isTrue();
          }))
        changes.erase(surface);
    }
    return changes;
  }

  /// Does a jump from `state` deal with whatever happens on `surface`?
  bool liesOn(const Formula &state, const Expr &surface) {
    std::vector<Formula> equations = state.conjuncts();
    llvm::erase_if(equations, [](const Formula &each) {
      return each.kind() != Formula::Kind::Compare || each.relation() != Relation::Equal;
    });
    if (equations.size() == 1)
      return equations.front().difference() == surface;
    return !pruner_.isPossible(Formula::all(equations) && !isZero(surface));
  }

  std::vector<SideChange> changesOf(const ir::Effect &effect, const Formula &state, size_t number,
                                    int from) {
    const auto watched = watches_[effect.target].find(number);
    if (watched == watches_[effect.target].end())
      return {{from, {}, noSide}};
    const Watch &watch = watched->second;
    if (watch.allowed.size() == 1)
      return {{from, {}, watch.allowed.front()}};
    try {
      return changesByDirection(effect, state, number, from);
    } catch (const algebra::DomainError &) {
      warnOfDirection(effect.target, number);
      return {{from, {}, 1}, {from, {}, -1}};
    }
  }

  std::vector<SideChange> changesByDirection(const ir::Effect &effect, Formula state, size_t number,
                                             int from) {
    const Expr surface = result_.surfaces[number];
    const Watch &watch = watches_[effect.target].at(number);
    const bool isUnmoved = from != noSide && assign(surface, effect.reset) == surface;
    // A jump that is due on this surface at the same instant must stay due.
    if (isUnmoved && plant_.jumpsCompose && !liesOn(state, surface))
      return {{from, {}, from}};
    if (from != noSide)
      state = state && hasSign(surface, from, true);
    if (!pruner_.isPossible(state))
      return {};

    const auto goesTo = [&](int side) {
      return before(effect, watch.contact.leavesTo(side) || watch.contact.unsettled());
    };
    const bool mayGoAbove = pruner_.isPossible(state && goesTo(1));
    const bool mayGoBelow = pruner_.isPossible(state && goesTo(-1));
    if (mayGoAbove != mayGoBelow)
      return {{from, {}, mayGoAbove ? 1 : -1}};
    if (!mayGoAbove)
      return {{from, {}, from == noSide ? 1 : from}};
    // If no jump can fire by mistake, a passage puts the side right.
    if (isUnmoved &&
        !pruner_.isPossible(state && before(effect, watch.contact.arrivesFrom(from, 1) &&
                                                        anyGuard(surface, watch)))) {
      reach(effect.target, number, -from);
      return {{from, {}, from}};
    }
    return {{from, before(effect, !watch.contact.leavesTo(-1)), 1}, {from, goesTo(-1), -1}};
  }

  /// When `condition` can hold after the effect, for some value of the inputs that follow.
  [[nodiscard]] Formula before(const ir::Effect &effect, const Formula &condition) {
    const ir::Mode &target = plant_.mode(effect.target);
    return assign(condition.mapComparisons([&](const Formula &each) {
      if (!mentionsAny(each.symbols(), target.inputs))
        return each;
      return Formula::constant(pruner_.isPossible(each && target.inputBounds));
    }),
                  effect.reset);
  }

  void warnOfDirection(ir::ModeId mode, size_t surface) {
    warnings_.push_back("the side of " + toString(isZero(result_.surfaces[surface])) +
                        " on which mode " + plant_.mode(mode).name +
                        " begins is not known, so the export follows both");
  }

  const Plant &plant_;
  Pruner &pruner_;
  std::vector<std::string> &warnings_;
  std::map<ir::ModeId, std::vector<const ir::Jump *>> jumpsFrom_;
  std::map<ir::ModeId, std::map<size_t, Watch>> watches_;
  std::unordered_map<Expr, size_t> surfaceNumbers_;
  SplitPlant result_;
  bool hasGrown_ = true;
};

} // namespace

SplitPlant splitBySides(const Plant &plant, Pruner &pruner, std::vector<std::string> &warnings) {
  return Splitter(plant, pruner, warnings).split();
}

} // namespace hydlac::backends
