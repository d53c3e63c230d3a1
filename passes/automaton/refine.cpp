#include "algebra/logic/domain.h"
#include "algebra/logic/simplify.h"
#include "ir/automaton/gaps.h"
#include "passes/automaton/component_refuter.h"
#include "passes/automaton/fired_guards.h"
#include "passes/automaton/passes.h"
#include "semantics/mode_flow.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::passes {
namespace {

using algebra::Assumptions;
using ir::Formula;
using ir::Jump;
using ir::Mode;
using ir::ModeId;

/// A formula longer than this is not read by people, and is left as it is.
constexpr size_t maxComparisonsSimplified = 120;

size_t lengthOf(const Formula &formula) {
  size_t count = 0;
  formula.forEachComparison([&](const Formula &) { ++count; });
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
  if (!hasValueThroughout(formula, context))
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
         wide.undefined == narrow.undefined && wide.choices == narrow.choices &&
         wide.choiceBounds == narrow.choiceBounds &&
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

/// For each of `count` elements, the first that `areAlike` to it.
std::vector<size_t> classesOf(size_t count, llvm::function_ref<bool(size_t, size_t)> areAlike) {
  std::vector<size_t> first;
  for (size_t index = 0; index < count; ++index) {
    size_t other = 0;
    while (other < index && !(first[other] == other && areAlike(other, index)))
      ++other;
    first.push_back(other);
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
    if (!component.jumpsCompose)
      mode.invariant = tidy(mode.invariant, nothing);
    stays.push_back(semantics::ModeFlow(mode).withoutSingularRates());
  }
  for (Jump &jump : component.jumps) {
    if (component.jumpsCompose && component.mode(jump.target).kind == Mode::Kind::Unresolved)
      continue;
    const Formula on = onSurface(jump);
    const semantics::ModeFlow &flow = stays[static_cast<size_t>(jump.source)];
    const Formula &invariant = component.mode(jump.source).invariant;
    const Formula known =
        component.jumpsCompose ? flow.partAbout(invariant, jump.guard.symbols()) : invariant;
    const Assumptions context = nothing.with(on && flow.mayHoldBefore(known));
    jump.guard = on && tidy(jump.guard, context);
    if (!jump.choices.empty())
      jump.choiceBounds = tidy(jump.choiceBounds, context.with(jump.guard));
  }
  llvm::erase_if(component.jumps, [](const Jump &jump) { return jump.guard.isFalse(); });
}

void mergeModesOf(ir::AutomatonComponent &component) {
  const auto outgoing = jumpsBySource(component);
  std::vector<size_t> classes = classesOf(outgoing.size(), [&](size_t a, size_t b) {
    return flowAlike(component.modes[a], component.modes[b]);
  });
  const auto classOf = [&](ModeId id) { return classes[static_cast<size_t>(id)]; };
  const auto jumpAlike = [&](const Jump *a, const Jump *b) {
    return a->surface == b->surface && classOf(a->target) == classOf(b->target) &&
           ir::doTheSame(*a, *b) && haveSameConjuncts(a->guard, b->guard);
  };
  for (std::vector<size_t> coarser; coarser != classes;)
    coarser = std::exchange(classes, classesOf(outgoing.size(), [&](size_t a, size_t b) {
                              return classes[a] == classes[b] &&
                                     std::is_permutation(outgoing[a].begin(), outgoing[a].end(),
                                                         outgoing[b].begin(), outgoing[b].end(),
                                                         jumpAlike);
                            }));
  for (size_t index = 0; index < classes.size(); ++index) {
    if (classes[index] == index)
      continue;
    addFiredGuards(component.modes[classes[index]].firedGuards, component.modes[index].firedGuards);
    for (Jump *kept : outgoing[classes[index]])
      for (const Jump *other : outgoing[index])
        if (jumpAlike(kept, other))
          addFiredGuards(kept->firedGuards, other->firedGuards);
  }
  for (ir::Start &start : component.initial)
    start.target = static_cast<ModeId>(classOf(start.target));
  for (Jump &jump : component.jumps)
    jump.target = static_cast<ModeId>(classOf(jump.target));
}

void mergeJumpsOf(ir::AutomatonComponent &component) {
  if (component.jumpsCompose)
    return;
  algebra::Refuter refuter = componentRefuter();
  std::map<std::tuple<ModeId, ModeId, ir::ModuleSet, ir::ModuleSet>, std::vector<Jump *>> groups;
  for (Jump &jump : component.jumps)
    groups[{jump.source, jump.target, jump.fired, jump.dropped}].push_back(&jump);
  for (const auto &entry : groups) {
    const std::vector<Jump *> &group = entry.second;
    if (group.size() < 2)
      continue;
    const Mode &source = component.mode(group.front()->source);
    const Assumptions atEnd = Assumptions(refuter).with(
        semantics::ModeFlow(source).withoutSingularRates().mayHoldBefore(source.invariant));
    for (Jump *narrow : llvm::reverse(group)) {
      const Assumptions context = atEnd.with(narrow->guard);
      const auto wide = llvm::find_if(group, [&](const Jump *other) {
        return other != narrow && !other->guard.isFalse() &&
               (areTwins(*other, *narrow) || covers(*other, *narrow, source, context));
      });
      if (wide == group.end())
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
