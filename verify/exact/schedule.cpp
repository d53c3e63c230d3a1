#include "verify/exact/schedule.h"

#include "algebra/crossing.h"
#include "algebra/interrupt.h"
#include "algebra/print.h"
#include "ir/flow.h"

#include <llvm/ADT/STLExtras.h>

#include <limits>

namespace hydlac::verify::exact {
namespace {

using algebra::Crossing;
using algebra::Undecided;

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Barriers may creep toward a crossing for ever.
constexpr size_t maxBarriersPerEvent = 12;

/// The levels that a continuous value can reach next, as a range of indices.
std::pair<size_t, size_t> levelsAround(const Expr &gap, const Expr &offset,
                                       const std::vector<algebra::Rational> &levels,
                                       algebra::Decider &decider) {
  if (levels.size() <= 2)
    return {0, levels.size()};
  const Expr value = gap.substitute(Symbol::elapsed(), offset);
  const auto above = llvm::partition_point(levels, [&](const algebra::Rational &level) {
    return decider.holds(Formula::compare(value, algebra::Relation::GreaterEqual, level));
  });
  const auto count = static_cast<size_t>(above - levels.begin());
  return {count < 2 ? 0 : count - 2, std::min(count + 1, levels.size())};
}

} // namespace

void Schedule::enqueue(AlarmId id) {
  Alarm &alarm = at(id);
  ++alarm.version;
  if (alarm.state == Alarm::State::Off)
    return;
  if (queue_.size() >= purgeAt_) {
    std::erase_if(queue_,
                  [&](const Entry &entry) { return at(entry.id).version != entry.version; });
    std::make_heap(queue_.begin(), queue_.end());
    purgeAt_ = 4 * queue_.size() + 64;
  }
  queue_.push_back({alarm.bounds.lower, id, alarm.version});
  std::push_heap(queue_.begin(), queue_.end());
}

void Schedule::findCrossing(AlarmId id, const Expr &after, const Context &context) {
  Alarm &alarm = at(id);
  alarm.state = Alarm::State::Off;
  const auto consider = [&](const Expr &gap, size_t level) {
    const Crossing next = algebra::nextZero(gap, after, context.decider, [&](Symbol parameter) {
      return context.decider.boundsOf(parameter);
    });
    if (next.kind == Crossing::Kind::Never || next.kind == Crossing::Kind::Always ||
        (alarm.state != Alarm::State::Off &&
         context.decider.signOf(next.time - alarm.when.offset) >=
             (next.kind == Crossing::Kind::At ? 1 : 0)))
      return;
    alarm.state = next.kind == Crossing::Kind::At ? Alarm::State::Exact : Alarm::State::Barrier;
    alarm.when.offset = next.time;
    alarm.level = static_cast<uint32_t>(level);
  };
  if (alarm.gap.dependsOn(Symbol::elapsed()) && !alarm.surface.isZero()) {
    consider(alarm.gap, 0);
  } else if (alarm.gap.dependsOn(Symbol::elapsed())) {
    const auto &levels = context.parts[id.owner].dynamics().axes()[id.index].levels;
    const auto [first, last] = levelsAround(alarm.gap, after, levels, context.decider);
    for (size_t level = first; level < last; ++level)
      consider(alarm.gap - levels[level], level);
  }
  if (alarm.state != Alarm::State::Off) {
    alarm.when.time = alarm.when.origin + alarm.when.offset;
    alarm.bounds = algebra::encloseInDoubles(alarm.when.time);
  }
  enqueue(id);
}

void Schedule::armExactly(AlarmId id, const Expr &form, const Context &context) {
  const Part &part = context.parts[id.owner];
  const std::optional<Expr> gap = part.along(form, context.now, context.epoch);
  // A guard on an axis with no value is awake, and its watch says what can still be told.
  if (!gap && !at(id).surface.isZero())
    throw Undecided(Undecided::Cause::Unsupported,
                    "a guard reads " + algebra::toString(form) + ", which nothing determines");
  at(id).gap = gap.value_or(0);
  at(id).when.origin = context.now.time;
  findCrossing(id, 0, context);
}

void Schedule::armAxis(AlarmId id, algebra::DoubleBounds now, const Context &context) {
  const Part &part = context.parts[id.owner];
  const std::optional<double> earliest =
      context.layout.earliestCrossing(id.owner, id.index, part, now);
  if (!earliest)
    return armExactly(id, part.dynamics().axes()[id.index].form, context);
  at(id).state = *earliest == infinity ? Alarm::State::Off : Alarm::State::Estimated;
  at(id).bounds = {*earliest, infinity};
  enqueue(id);
}

void Schedule::rearm(uint32_t component, const std::vector<bool> &changed, const Context &context) {
  const size_t axes = context.parts[component].dynamics().axes().size();
  std::vector<Alarm> &alarms = alarms_[component];
  if (alarms.size() < axes)
    alarms.resize(axes);
  std::vector<uint32_t> stale;
  for (Slot slot = 0; slot < changed.size(); ++slot)
    if (changed[slot])
      llvm::append_range(stale, context.layout.axesOver(component, slot));
  if (!std::is_sorted(stale.begin(), stale.end())) {
    std::vector<bool> seen(axes);
    std::erase_if(stale, [&](uint32_t axis) {
      const bool isRepeat = seen[axis];
      seen[axis] = true;
      return isRepeat;
    });
  }
  stale.erase(std::unique(stale.begin(), stale.end()), stale.end());
  for (uint32_t axis = 0; changed.empty() && axis < axes; ++axis)
    stale.push_back(axis);
  const algebra::DoubleBounds now =
      stale.empty() ? algebra::DoubleBounds{} : algebra::encloseInDoubles(context.now.time);
  for (const uint32_t axis : stale)
    armAxis({component, axis}, now, context);
  rearmWatches(component, changed, context);
}

void Schedule::rearmWatches(uint32_t component, const std::vector<bool> &changed,
                            const Context &context) {
  const Part &part = context.parts[component];
  std::vector<Expr> surfaces;
  for (const ir::Watch &watch : part.interval()->watches) {
    const auto staysZero = [&](const Expr &surface) {
      const std::optional<Expr> gap = part.along(surface, context.now, context.epoch);
      return !gap ||
             holdsJustAfter(Formula::compare(*gap, algebra::Relation::Equal), 0, context.decider);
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
    for (Expr &surface : ir::triggersOf(moving, watch.holds, staysZero))
      if (!llvm::is_contained(surfaces, surface))
        surfaces.push_back(std::move(surface));
  }

  std::vector<Alarm> &alarms = alarms_[component];
  const auto first = static_cast<uint32_t>(part.dynamics().axes().size());
  const auto hasChanged = [&](Symbol symbol) {
    const std::optional<Slot> slot = part.dynamics().slotOf(symbol);
    return slot && changed[*slot];
  };
  std::vector<uint32_t> free;
  for (auto index = static_cast<uint32_t>(alarms.size()); index-- > first;) {
    Alarm &alarm = alarms[index];
    const auto kept = llvm::find(surfaces, alarm.surface);
    if (kept != surfaces.end() && !changed.empty() && llvm::none_of(kept->symbols(), hasChanged)) {
      surfaces.erase(kept);
      continue;
    }
    alarm = {Alarm::State::Off, alarm.version + 1};
    free.push_back(index);
  }
  for (const Expr &surface : surfaces) {
    if (free.empty()) {
      free.push_back(static_cast<uint32_t>(alarms.size()));
      alarms.emplace_back();
    }
    alarms[free.back()].surface = surface;
    armExactly({component, free.back()}, surface, context);
    free.pop_back();
  }
}

void Schedule::rearmAssertion(const std::vector<Expr> &gaps, const Context &context) {
  const auto owner = static_cast<uint32_t>(alarms_.size() - 1);
  switchOff(owner);
  alarms_[owner].resize(std::max(alarms_[owner].size(), gaps.size()));
  for (uint32_t index = 0; index < gaps.size(); ++index) {
    Alarm &alarm = alarms_[owner][index];
    alarm.surface = alarm.gap = gaps[index];
    alarm.when.origin = context.now.time;
    findCrossing({owner, index}, 0, context);
  }
}

void Schedule::switchOff(uint32_t owner) {
  for (Alarm &alarm : alarms_[owner])
    alarm = {Alarm::State::Off, alarm.version + 1};
}

void Schedule::advanceTaken(const Context &context) {
  for (const Entry &entry : std::exchange(taken_, {}))
    if (at(entry.id).version == entry.version)
      findCrossing(entry.id, Expr(at(entry.id).when.offset), context);
}

/// Takes every alarm that doubles cannot place after another one, or after `limit`.
std::vector<AlarmId> Schedule::popCandidates(double limit, const Context &context) {
  std::vector<AlarmId> candidates;
  while (!queue_.empty() && queue_.front().lower <= limit) {
    const Entry entry = queue_.front();
    std::pop_heap(queue_.begin(), queue_.end());
    queue_.pop_back();
    Alarm &alarm = at(entry.id);
    if (alarm.version != entry.version)
      continue;
    if (alarm.state == Alarm::State::Estimated) {
      armExactly(entry.id, context.parts[entry.id.owner].dynamics().axes()[entry.id.index].form,
                 context);
      continue;
    }
    limit = std::min(limit, alarm.bounds.upper);
    candidates.push_back(entry.id);
  }
  llvm::sort(candidates);
  return candidates;
}

/// False if nothing more can be proved.
bool Schedule::passBarrier(AlarmId id, const Context &context) {
  Alarm &alarm = at(id);
  const Expr barrier = alarm.when.offset;
  Expr gap = alarm.gap;
  if (alarm.surface.isZero())
    gap -= context.parts[id.owner].dynamics().axes()[id.index].levels[alarm.level];
  try {
    // The barrier's own instant is not covered by either search, and may be a pole.
    if (context.decider.isZero(gap.substitute(Symbol::elapsed(), barrier)))
      return false;
  } catch (const algebra::DomainError &) {
    return false;
  }
  findCrossing(id, barrier, context);
  return alarm.state != Alarm::State::Barrier || alarm.when.offset != barrier;
}

std::vector<AlarmId> Schedule::takeEarliest(const std::optional<Expr> &limit, bool includesLimit,
                                            const Context &context) {
  const algebra::DoubleBounds latest =
      limit ? algebra::encloseInDoubles(*limit) : algebra::DoubleBounds{infinity, infinity};
  for (size_t barriers = 0;; ++barriers) {
    algebra::checkInterrupt();
    const std::vector<AlarmId> candidates = popCandidates(latest.upper, context);
    std::vector<AlarmId> earliest;
    for (const AlarmId id : candidates) {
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
    const auto barrier =
        llvm::find_if(earliest, [&](AlarmId id) { return at(id).state == Alarm::State::Barrier; });
    for (const AlarmId id : candidates)
      if (barrier != earliest.end() || !std::binary_search(earliest.begin(), earliest.end(), id))
        enqueue(id);
    if (barrier == earliest.end()) {
      for (const AlarmId id : earliest)
        taken_.push_back({0, id, at(id).version});
      return earliest;
    }
    if (barriers >= maxBarriersPerEvent || !passBarrier(*barrier, context))
      throw Undecided(Undecided::Cause::NoClosedForm,
                      describeCrossing(*barrier, context) + " has no closed form");
  }
}

std::string Schedule::describeCrossing(AlarmId id, const Context &context) const {
  if (id.owner == context.parts.size())
    return "the time at which the assertion fails";
  const Alarm &alarm = (*this)[id];
  Expr surface = alarm.surface;
  if (surface.isZero()) {
    const ir::Axis &axis = context.parts[id.owner].dynamics().axes()[id.index];
    surface = axis.form - axis.levels[alarm.level];
  }
  return "the time at which " +
         algebra::toString(Formula::compare(surface, algebra::Relation::Equal));
}

} // namespace hydlac::verify::exact
