#include "verify/exact/schedule.h"

#include "algebra/ode/crossing.h"
#include "algebra/stop.h"
#include "algebra/term/print.h"
#include "ir/budgets.h"
#include "semantics/level_search.h"
#include "semantics/local_truth.h"

#include <llvm/ADT/STLExtras.h>

#include <limits>

namespace hydlac::verify::exact {
namespace {

using algebra::Crossing;
using algebra::Undecided;

constexpr double infinity = std::numeric_limits<double>::infinity();
/// With so few levels, it is cheaper to follow all than to find the value among them.
constexpr size_t maxLevelsFollowed = 2;

semantics::LevelRange levelsToFollow(const Expr &gap, const Expr &offset, semantics::Levels levels,
                                     algebra::Decider &decider) {
  if (levels.size() <= maxLevelsFollowed)
    return {0, levels.size()};
  const Expr value = gap.substitute(Symbol::elapsed(), offset);
  return semantics::levelsAround(levels, semantics::comparing(value, decider));
}

} // namespace

void Schedule::enqueue(CrossingId id) {
  ScheduledCrossing &scheduled = at(id);
  ++scheduled.version;
  if (scheduled.state == ScheduledCrossing::State::Off)
    return;
  if (queue_.size() >= purgeAt_) {
    std::erase_if(queue_,
                  [&](const Entry &entry) { return at(entry.id).version != entry.version; });
    std::make_heap(queue_.begin(), queue_.end());
    purgeAt_ = 4 * queue_.size() + 64;
  }
  queue_.push_back({scheduled.bounds.lower, id, scheduled.version});
  std::push_heap(queue_.begin(), queue_.end());
}

void Schedule::findCrossing(CrossingId id, const Expr &after, const Context &context) {
  ScheduledCrossing &scheduled = at(id);
  scheduled.state = ScheduledCrossing::State::Off;
  const auto consider = [&](const Expr &gap, LevelId level) {
    const Crossing next = algebra::nextZero(gap, after, context.decider, [&](Symbol parameter) {
      return context.decider.boundsOf(parameter);
    });
    if (next.kind == Crossing::Kind::Never || next.kind == Crossing::Kind::Always ||
        (scheduled.state != ScheduledCrossing::State::Off &&
         context.decider.signOf(next.time - scheduled.when.offset) >=
             (next.kind == Crossing::Kind::At ? 1 : 0)))
      return;
    scheduled.state = next.kind == Crossing::Kind::At ? ScheduledCrossing::State::Exact
                                                      : ScheduledCrossing::State::Barrier;
    scheduled.when.offset = next.time;
    scheduled.level = level;
  };
  if (scheduled.gap.dependsOn(Symbol::elapsed()) && !scheduled.surface.isZero()) {
    consider(scheduled.gap, {});
  } else if (scheduled.gap.dependsOn(Symbol::elapsed())) {
    const auto &levels = context.familyOf(id).levels;
    const auto [first, last] = levelsToFollow(scheduled.gap, after, levels, context.decider);
    for (size_t level = first; level < last; ++level)
      consider(scheduled.gap - levels[level], idAt<LevelId>(level));
  }
  if (scheduled.state != ScheduledCrossing::State::Off) {
    scheduled.when.time = scheduled.when.origin + scheduled.when.offset;
    scheduled.bounds = algebra::encloseInDoubles(scheduled.when.time);
  }
  enqueue(id);
}

void Schedule::armExactly(CrossingId id, const Expr &form, const Context &context) {
  const ComponentState &part = context.parts[id.owner];
  const std::optional<Expr> gap = part.along(form, context.now, context.epoch);
  // A guard on a family with no value is awake, and its watch says what can still be told.
  if (!gap && !at(id).surface.isZero())
    throw Undecided(Undecided::Cause::Unsupported,
                    "a guard reads " + algebra::toString(form) + ", which nothing determines");
  at(id).gap = gap.value_or(0);
  at(id).when.origin = context.now.time;
  findCrossing(id, 0, context);
}

void Schedule::armFamily(CrossingId id, algebra::DoubleBounds now, const Context &context) {
  const ComponentState &part = context.parts[id.owner];
  const std::optional<double> earliest =
      context.layout.earliestCrossing(id.owner, id.family(), part, now);
  if (!earliest)
    return armExactly(id, context.familyOf(id).form, context);
  at(id).state =
      *earliest == infinity ? ScheduledCrossing::State::Off : ScheduledCrossing::State::Estimated;
  at(id).bounds = {*earliest, infinity};
  enqueue(id);
}

void Schedule::rearm(ComponentId component, const SlotFlags &changed, const Context &context) {
  const size_t families = context.parts[component].dynamics().families().size();
  std::vector<ScheduledCrossing> &crossings = crossings_[component];
  if (crossings.size() < families)
    crossings.resize(families);
  std::vector<FamilyId> stale;
  for (const Slot slot : changed.ids())
    if (changed[slot])
      llvm::append_range(stale, context.layout.familiesOver(component, slot));
  if (!std::is_sorted(stale.begin(), stale.end())) {
    IdVector<FamilyId, bool> seen(families);
    std::erase_if(stale, [&](FamilyId family) {
      const bool isRepeat = seen[family];
      seen[family] = true;
      return isRepeat;
    });
  }
  stale.erase(std::unique(stale.begin(), stale.end()), stale.end());
  if (changed.empty())
    for (const FamilyId family : IdRange<FamilyId>(families))
      stale.push_back(family);
  const algebra::DoubleBounds now =
      stale.empty() ? algebra::DoubleBounds{} : algebra::encloseInDoubles(context.now.time);
  for (const FamilyId family : stale)
    armFamily({component, indexOf(family)}, now, context);
  rearmWatches(component, changed, context);
}

void Schedule::rearmWatches(ComponentId component, const SlotFlags &changed,
                            const Context &context) {
  const ComponentState &part = context.parts[component];
  std::vector<Expr> surfaces;
  for (const semantics::Watch &watch : part.interval()->watches) {
    const auto staysZero = [&](const Expr &surface) {
      const std::optional<Expr> gap = part.along(surface, context.now, context.epoch);
      return !gap || semantics::holdsJustAfter(Formula::compare(*gap, algebra::Relation::Equal), 0,
                                               context.decider);
    };
    // What is constant in this interval is settled first, so that it hides nothing that moves.
    const Formula moving =
        watch.condition.parts().empty()
            ? watch.condition
            : watch.condition.mapComparisons([&](const Formula &comparison) {
                const auto gap = part.along(comparison.difference(), context.now, context.epoch);
                return gap && gap->isConstant() ? Formula::compare(*gap, comparison.relation())
                                                : comparison;
              });
    for (Expr &surface : semantics::triggersOf(moving, watch.holds, staysZero))
      if (!llvm::is_contained(surfaces, surface))
        surfaces.push_back(std::move(surface));
  }

  std::vector<ScheduledCrossing> &crossings = crossings_[component];
  const auto first = static_cast<uint32_t>(part.dynamics().families().size());
  const auto hasChanged = [&](Symbol symbol) {
    const std::optional<Slot> slot = part.dynamics().slotOf(symbol);
    return slot && changed[*slot];
  };
  std::vector<uint32_t> free;
  for (auto index = static_cast<uint32_t>(crossings.size()); index-- > first;) {
    ScheduledCrossing &scheduled = crossings[index];
    const auto kept = llvm::find(surfaces, scheduled.surface);
    if (kept != surfaces.end() && !changed.empty() && llvm::none_of(kept->symbols(), hasChanged)) {
      surfaces.erase(kept);
      continue;
    }
    scheduled = {ScheduledCrossing::State::Off, scheduled.version + 1};
    free.push_back(index);
  }
  for (const Expr &surface : surfaces) {
    if (free.empty()) {
      free.push_back(static_cast<uint32_t>(crossings.size()));
      crossings.emplace_back();
    }
    crossings[free.back()].surface = surface;
    armExactly({component, free.back()}, surface, context);
    free.pop_back();
  }
}

void Schedule::rearmAssertion(const std::vector<Expr> &gaps, const Context &context) {
  const ComponentId owner = assertionOwner();
  switchOff(owner);
  crossings_[owner].resize(std::max(crossings_[owner].size(), gaps.size()));
  for (uint32_t index = 0; index < gaps.size(); ++index) {
    ScheduledCrossing &scheduled = crossings_[owner][index];
    scheduled.surface = scheduled.gap = gaps[index];
    scheduled.when.origin = context.now.time;
    findCrossing({owner, index}, 0, context);
  }
}

void Schedule::switchOff(ComponentId owner) {
  for (ScheduledCrossing &scheduled : crossings_[owner])
    scheduled = {ScheduledCrossing::State::Off, scheduled.version + 1};
}

void Schedule::advanceTaken(const Context &context) {
  for (const Entry &entry : std::exchange(taken_, {}))
    if (at(entry.id).version == entry.version)
      findCrossing(entry.id, Expr(at(entry.id).when.offset), context);
}

/// Takes every crossing that doubles cannot place after another one, or after `limit`.
std::vector<CrossingId> Schedule::popCandidates(double limit, const Context &context) {
  std::vector<CrossingId> candidates;
  while (!queue_.empty() && queue_.front().lower <= limit) {
    const Entry entry = queue_.front();
    std::pop_heap(queue_.begin(), queue_.end());
    queue_.pop_back();
    ScheduledCrossing &scheduled = at(entry.id);
    if (scheduled.version != entry.version)
      continue;
    if (scheduled.state == ScheduledCrossing::State::Estimated) {
      armExactly(entry.id, context.familyOf(entry.id).form, context);
      continue;
    }
    limit = std::min(limit, scheduled.bounds.upper);
    candidates.push_back(entry.id);
  }
  llvm::sort(candidates);
  return candidates;
}

/// False if nothing more can be proved.
bool Schedule::passBarrier(CrossingId id, const Context &context) {
  ScheduledCrossing &scheduled = at(id);
  const Expr barrier = scheduled.when.offset;
  Expr gap = scheduled.gap;
  if (scheduled.surface.isZero())
    gap -= context.familyOf(id).level(scheduled.level);
  try {
    // The barrier's own instant is not covered by either search, and may be a pole.
    if (context.decider.isZero(gap.substitute(Symbol::elapsed(), barrier)))
      return false;
  } catch (const algebra::DomainError &) {
    return false;
  }
  findCrossing(id, barrier, context);
  return scheduled.state != ScheduledCrossing::State::Barrier || scheduled.when.offset != barrier;
}

std::vector<CrossingId> Schedule::takeEarliest(const std::optional<Expr> &limit, bool includesLimit,
                                               const Context &context) {
  const algebra::DoubleBounds latest =
      limit ? algebra::encloseInDoubles(*limit) : algebra::DoubleBounds{infinity, infinity};
  for (size_t barriers = 0;; ++barriers) {
    algebra::checkInterrupt();
    const std::vector<CrossingId> candidates = popCandidates(latest.upper, context);
    std::vector<CrossingId> earliest;
    for (const CrossingId id : candidates) {
      const int order = earliest.empty()
                            ? 0
                            : context.decider.signOf(at(id).when.time - at(earliest[0]).when.time);
      if (order < 0)
        earliest.clear();
      if (order <= 0)
        earliest.push_back(id);
    }
    if (!earliest.empty() && limit && !(at(earliest[0]).bounds.upper < latest.lower)) {
      using algebra::Relation;
      const Relation isLate = includesLimit ? Relation::Greater : Relation::GreaterEqual;
      if (context.decider.holds(Formula::compare(at(earliest[0]).when.time, isLate, *limit)))
        return {};
    }
    const auto barrier = llvm::find_if(
        earliest, [&](CrossingId id) { return at(id).state == ScheduledCrossing::State::Barrier; });
    for (const CrossingId id : candidates)
      if (barrier != earliest.end() || !std::binary_search(earliest.begin(), earliest.end(), id))
        enqueue(id);
    if (barrier == earliest.end()) {
      for (const CrossingId id : earliest)
        taken_.push_back({0, id, at(id).version});
      return earliest;
    }
    if (barriers >= budgets::barriersPerEvent || !passBarrier(*barrier, context))
      throw Undecided(Undecided::Cause::NoClosedForm,
                      describeCrossing(*barrier, context) + " has no closed form");
  }
}

std::string Schedule::describeCrossing(CrossingId id, const Context &context) const {
  if (id.owner == assertionOwner())
    return "the time at which the assertion fails";
  const ScheduledCrossing &scheduled = (*this)[id];
  Expr surface = scheduled.surface;
  if (surface.isZero())
    surface = context.familyOf(id).surface(scheduled.level);
  return "the time at which " +
         algebra::toString(Formula::compare(surface, algebra::Relation::Equal));
}

} // namespace hydlac::verify::exact
