#include "algebra/logic/domain.h"
#include "algebra/logic/simplify.h"
#include "ir/automaton/gaps.h"
#include "passes/automaton/component_refuter.h"
#include "passes/automaton/composition/twins.h"
#include "passes/automaton/fired_guards.h"
#include "passes/automaton/passes.h"
#include "semantics/mode_flow.h"

#include <llvm/ADT/STLExtras.h>

#include <llvm/ADT/Sequence.h>
#include <map>
#include <set>

namespace hydlac::passes {
namespace {

using algebra::Assumptions;
using ir::Formula;
using ir::Jump;
using ir::Mode;
using ir::ModeId;

/// A formula longer than this is not read by people, and is left as it is.
constexpr size_t maxComparisonsSimplified = 120;
/// Nor is one with more terms than this in its nonlinear comparisons.
constexpr size_t maxNonlinearTermsSimplified = 200;
/// Among more jumps with one source and target, each is compared only with those on its surfaces.
constexpr size_t maxJumpsCompared = 32;

size_t lengthOf(const Formula &formula) {
  size_t count = 0;
  formula.forEachComparison([&](const Formula &) { ++count; });
  return count;
}

size_t nonlinearTermsOf(const Formula &formula) {
  size_t count = 0;
  formula.forEachComparison([&](const Formula &part) {
    count += algebra::isLinear(part) ? 0 : part.difference().termCount();
  });
  return count;
}

/// Puts the bounds on one form side by side, the lower one first, and disjunctions last.
Formula withBoundsPaired(const Formula &formula) {
  if (formula.kind() != Formula::Kind::And)
    return formula;
  std::unordered_map<ir::Expr, size_t> places;
  std::multimap<std::pair<size_t, bool>, Formula> ordered;
  for (const Formula &part : formula.parts()) {
    size_t place = SIZE_MAX;
    if (part.kind() == Formula::Kind::Compare)
      place =
          places.emplace(algebra::offsetOf(part.difference()).form, places.size()).first->second;
    ordered.emplace(std::pair(place, admits(part.relation(), -1)), part);
  }
  const auto parts = llvm::make_second_range(ordered);
  return Formula::all({parts.begin(), parts.end()});
}

/// A comparison with no value is false, and so is its negation. That this is refuted then does not
/// make the comparison needless.
bool hasValueThroughout(const Formula &formula, const Assumptions &context) {
  std::vector<Formula> conditions;
  formula.forEachComparison([&](const Formula &part) {
    llvm::append_range(conditions, algebra::domainConditions(part.difference()));
  });
  return llvm::all_of(conditions, [&](const Formula &each) { return context.entails(each); });
}

Formula tidy(Formula formula, const Assumptions &context) {
  formula = formula.mapComparisons([&](const Formula &part) {
    const Formula reduced = context.reduce(part);
    return reduced.kind() == Formula::Kind::Compare ? part : reduced;
  });
  if (nonlinearTermsOf(formula) > maxNonlinearTermsSimplified ||
      !hasValueThroughout(formula, context))
    return withBoundsPaired(formula);
  for (size_t length = lengthOf(formula); length <= maxComparisonsSimplified;) {
    formula = algebra::simplify(formula, context);
    if (length <= 2 || std::exchange(length, lengthOf(formula)) <= length)
      break;
  }
  return withBoundsPaired(formula);
}

bool haveEqualValues(const std::vector<ir::Assignment> &a, const std::vector<ir::Assignment> &b,
                     const Mode &source, const Assumptions &context) {
  const auto agreesWith = [&](const std::vector<ir::Assignment> &others) {
    return [&](const ir::Assignment &each) {
      const ir::Expr *other = ir::lookUp(others, each.target);
      const auto value = other != nullptr ? *other : ir::valueIn(source, each.target);
      return value && context.reduce(each.value - *value).isZero();
    };
  };
  return llvm::all_of(a, agreesWith(b)) && llvm::all_of(b, agreesWith(a));
}

/// Does `wide` do all that `narrow` does, at each state of `context` where `narrow` is taken?
bool covers(const Jump &wide, const Jump &narrow, const Mode &source, const Assumptions &context) {
  return wide.isUrgent == narrow.isUrgent && wide.hasInstant == narrow.hasInstant &&
         wide.mayBeSpurious == narrow.mayBeSpurious && wide.undefined == narrow.undefined &&
         wide.choices == narrow.choices && wide.choiceBounds == narrow.choiceBounds &&
         haveEqualValues(wide.instant, narrow.instant, source, context) &&
         haveEqualValues(wide.reset, narrow.reset, source, context) &&
         context.entails(algebra::guarded(wide.guard));
}

bool areTwins(const Jump &a, const Jump &b) {
  return a.surface == b.surface && ir::doTheSame(a, b);
}

Formula onSurface(const Jump &jump) {
  return Formula::compare(jump.surface, algebra::Relation::Equal);
}

bool haveSameConjuncts(const Formula &a, const Formula &b) {
  const std::vector<Formula> first = a.conjuncts();
  const std::vector<Formula> second = b.conjuncts();
  return std::is_permutation(first.begin(), first.end(), second.begin(), second.end());
}

bool flowAlike(const Mode &a, const Mode &b) {
  return a.kind == Mode::Kind::Flowing && b.kind == a.kind && a.dropped == b.dropped &&
         a.approximations == b.approximations && a.fired == b.fired && a.fixed == b.fixed &&
         a.flow == b.flow && a.definitions == b.definitions && a.inputs == b.inputs &&
         a.inputBounds == b.inputBounds && haveSameConjuncts(a.invariant, b.invariant);
}

/// The same for formulas that `haveSameConjuncts`.
size_t hashOfConjuncts(const Formula &formula) {
  size_t total = 0;
  for (const Formula &part : formula.conjuncts())
    total += part.hash();
  return total;
}

/// For each of `count` elements, the first that `areAlike` to it. Those have the same `hashOf`.
std::vector<size_t> classesOf(size_t count, llvm::function_ref<size_t(size_t)> hashOf,
                              llvm::function_ref<bool(size_t, size_t)> areAlike) {
  std::vector<size_t> first;
  std::unordered_map<size_t, std::vector<size_t>> leaders;
  for (size_t index = 0; index < count; ++index) {
    std::vector<size_t> &known = leaders[hashOf(index)];
    const auto leader = llvm::find_if(known, [&](size_t other) { return areAlike(other, index); });
    first.push_back(leader == known.end() ? known.emplace_back(index) : *leader);
  }
  return first;
}

std::vector<std::vector<Jump *>> jumpsBySource(ir::AutomatonComponent &component) {
  std::vector<std::vector<Jump *>> outgoing(component.modes.size());
  for (Jump &jump : component.jumps)
    outgoing[static_cast<size_t>(jump.source)].push_back(&jump);
  return outgoing;
}

void pruneModesOf(ir::AutomatonComponent &component) {
  const auto outgoing = jumpsBySource(component);
  std::vector<ModeId> order;
  std::map<ModeId, ModeId> numbers;
  std::map<std::string, ModeId> unresolved;
  const auto renumber = [&](ir::Effect &effect) {
    ModeId old = effect.target;
    if (component.mode(old).kind == Mode::Kind::Unresolved) {
      old = unresolved.emplace(component.mode(old).reason, old).first->second;
      effect.reset.clear();
    }
    const auto [entry, isNew] = numbers.emplace(old, static_cast<ModeId>(order.size()));
    if (isNew)
      order.push_back(old);
    effect.target = entry->second;
  };
  llvm::for_each(component.initial, renumber);
  const auto keep = [&](ModeId id) {
    ir::Effect way{.target = id};
    renumber(way);
    return way.target;
  };
  std::vector<std::pair<ModeId, Formula>> entries;
  for (const ModeId id : IdRange<ModeId>(component.modes.size()))
    if (const Formula &entry = component.mode(id).entry; !entry.isFalse())
      entries.emplace_back(keep(id), entry);
  if (std::optional<ModeId> &target = component.composition.onDisagreement)
    target = keep(*target);
  std::vector<Jump> jumps;
  std::vector<Mode> modes;
  while (modes.size() < order.size()) {
    const ModeId old = order[modes.size()];
    for (Jump *jump : outgoing[static_cast<size_t>(old)]) {
      renumber(*jump);
      jump->source = numbers.at(old);
      jumps.push_back(std::move(*jump));
    }
    modes.push_back(component.mode(old));
  }
  for (const auto &[id, entry] : entries)
    if (Formula &kept = modes[indexOf(id)].entry; kept != entry)
      kept = kept || entry;
  component.modes = std::move(modes);
  component.jumps = std::move(jumps);
}

void simplifyGuardsOf(ir::AutomatonComponent &component) {
  algebra::Refuter refuter = componentRefuter();
  const Assumptions nothing(refuter);
  for (ir::Start &start : component.initial)
    start.choiceBounds = tidy(start.choiceBounds, nothing);
  std::vector<semantics::ModeFlow> stays;
  for (Mode &mode : component.modes) {
    mode.invariant = tidy(mode.invariant, nothing);
    mode.entry = tidy(mode.entry, nothing);
    stays.push_back(semantics::ModeFlow(mode).withoutSingularRates());
  }
  // What is known at the end of a stay in the mode `last`.
  std::optional<ModeId> last;
  Assumptions atEnd = nothing;
  for (Jump &jump : component.jumps) {
    // Thousands of guards are short already.
    if (component.jumps.size() > maxComparisonsSimplified && lengthOf(jump.guard) <= 2 &&
        lengthOf(jump.joins) <= 1 && jump.choices.empty())
      continue;
    const Formula on = onSurface(jump);
    const semantics::ModeFlow &flow = stays[static_cast<size_t>(jump.source)];
    const Formula &invariant = component.mode(jump.source).invariant;
    if (std::exchange(last, jump.source) != jump.source)
      atEnd = nothing.with(flow.mayHoldBefore(invariant));
    const Assumptions context = atEnd.with(on);
    jump.guard = on && tidy(jump.guard, context);
    if (!jump.joins.isFalse())
      jump.joins = tidy(jump.joins, atEnd);
    else if (!jump.choices.empty())
      jump.choiceBounds = tidy(jump.choiceBounds, context.with(jump.guard));
  }
  llvm::erase_if(component.jumps,
                 [](const Jump &jump) { return jump.guard.isFalse() && jump.joins.isFalse(); });
}

void mergeModesOf(ir::AutomatonComponent &component) {
  if (component.jumpsCompose)
    return;
  const auto outgoing = jumpsBySource(component);
  const std::vector<Mode> &modes = component.modes;
  const std::vector<Jump> &jumps = component.jumps;
  std::vector<size_t> classes = classesOf(
      modes.size(), [&](size_t index) { return hashOfConjuncts(modes[index].invariant); },
      [&](size_t a, size_t b) { return flowAlike(modes[a], modes[b]); });
  if (llvm::equal(classes, llvm::seq<size_t>(0, modes.size())))
    return;
  const auto classOf = [&](ModeId id) { return classes[static_cast<size_t>(id)]; };
  const std::vector<size_t> actions = classesOf(
      jumps.size(), [&](size_t index) { return hashOfConjuncts(jumps[index].guard); },
      [&](size_t a, size_t b) {
        return areTwins(jumps[a], jumps[b]) && haveSameConjuncts(jumps[a].guard, jumps[b].guard);
      });
  // What a jump does and where it leads, which is the same for jumps that are alike.
  using Move = std::pair<size_t, size_t>;
  const auto moveOf = [&](const Jump *jump) {
    return Move(actions[static_cast<size_t>(jump - jumps.data())], classOf(jump->target));
  };
  for (std::vector<size_t> coarser; coarser != classes;) {
    std::map<std::pair<size_t, std::multiset<Move>>, size_t> leaders;
    std::vector<size_t> finer;
    for (size_t index = 0; index < modes.size(); ++index) {
      const auto moves = llvm::map_range(outgoing[index], moveOf);
      finer.push_back(
          leaders.try_emplace({classes[index], {moves.begin(), moves.end()}}, index).first->second);
    }
    coarser = std::exchange(classes, std::move(finer));
  }
  std::multimap<std::pair<size_t, Move>, Jump *> kept;
  for (size_t index = 0; index < classes.size(); ++index) {
    if (classes[index] != index)
      addFiredGuards(component.modes[classes[index]].firedGuards, modes[index].firedGuards);
    for (Jump *jump : outgoing[index]) {
      const std::pair key(classes[index], moveOf(jump));
      if (classes[index] == index)
        kept.emplace(key, jump);
      else
        for (const auto &entry : llvm::make_range(kept.equal_range(key)))
          addFiredGuards(entry.second->firedGuards, jump->firedGuards);
    }
  }
  for (ir::Start &start : component.initial)
    start.target = static_cast<ModeId>(classOf(start.target));
  for (Jump &jump : component.jumps)
    jump.target = static_cast<ModeId>(classOf(jump.target));
}

/// Some of the jumps on the surfaces that `guard` has as equations.
std::vector<Jump *>
jumpsOnSurfacesOf(const Formula &guard,
                  const std::unordered_map<ir::Expr, std::vector<Jump *>> &bySurface) {
  std::vector<Jump *> found;
  for (const Formula &part : guard.conjuncts())
    if (const auto jumps = bySurface.find(part.difference());
        jumps != bySurface.end() && part.relation() == algebra::Relation::Equal)
      llvm::append_range(found, llvm::makeArrayRef(jumps->second).take_front(maxJumpsCompared));
  return found;
}

void mergeJumpsOf(ir::AutomatonComponent &component) {
  if (component.jumpsCompose)
    return joinTwins(component);
  algebra::Refuter refuter = componentRefuter();
  std::map<std::tuple<ModeId, ModeId, ir::ModuleSet, ir::ModuleSet>, std::vector<Jump *>> groups;
  for (Jump &jump : component.jumps)
    groups[{jump.source, jump.target, jump.fired, jump.dropped}].push_back(&jump);
  std::map<ModeId, Assumptions> ends;
  for (const auto &entry : groups) {
    const std::vector<Jump *> &group = entry.second;
    if (group.size() < 2)
      continue;
    const Mode &source = component.mode(group.front()->source);
    const auto [end, isNew] = ends.try_emplace(group.front()->source, refuter);
    Assumptions &atEnd = end->second;
    if (isNew)
      atEnd.assume(
          semantics::ModeFlow(source).withoutSingularRates().mayHoldBefore(source.invariant));
    std::unordered_map<ir::Expr, std::vector<Jump *>> bySurface;
    for (Jump *jump : group)
      bySurface[jump->surface].push_back(jump);
    for (Jump *narrow : llvm::reverse(group)) {
      const std::vector<Jump *> rivals =
          group.size() <= maxJumpsCompared ? group : jumpsOnSurfacesOf(narrow->guard, bySurface);
      if (rivals.size() < 2)
        continue;
      const Assumptions context = atEnd.with(narrow->guard);
      const auto wide = llvm::find_if(rivals, [&](const Jump *other) {
        return other != narrow && !other->guard.isFalse() &&
               (areTwins(*other, *narrow) || covers(*other, *narrow, source, context));
      });
      if (wide == rivals.end())
        continue;
      addFiredGuards((*wide)->firedGuards, narrow->firedGuards);
      const Formula covered = std::exchange(narrow->guard, Formula::constant(false));
      if (const Formula on = onSurface(**wide); areTwins(**wide, *narrow))
        (*wide)->guard = on && tidy((*wide)->guard || covered, atEnd.with(on));
    }
  }
  llvm::erase_if(component.jumps, [](const Jump &jump) { return jump.guard.isFalse(); });
}

} // namespace

void pruneModes(ir::Automaton &automaton) {
  llvm::for_each(automaton.components, pruneModesOf);
  ir::listGaps(automaton);
}

void simplifyGuards(ir::Automaton &automaton) {
  llvm::for_each(automaton.components, simplifyGuardsOf);
  pruneModes(automaton);
}

void mergeModes(ir::Automaton &automaton) {
  llvm::for_each(automaton.components, mergeModesOf);
  pruneModes(automaton);
}

void mergeJumps(ir::Automaton &automaton) { llvm::for_each(automaton.components, mergeJumpsOf); }

} // namespace hydlac::passes
