#include "passes/automaton/refine.h"

#include "algebra/simplify.h"
#include "ir/stay.h"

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

Formula tidy(Formula formula, const Assumptions &context) {
  formula = formula.mapComparisons([&](const Formula &part) {
    const Formula reduced = context.reduce(part);
    return reduced.kind() == Formula::Kind::Compare ? part : reduced;
  });
  for (size_t length = lengthOf(formula); length <= maxComparisonsSimplified;) {
    formula = algebra::simplify(formula, context);
    if (length <= 2 || std::exchange(length, lengthOf(formula)) <= length)
      break;
  }
  return formula;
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
  return wide.undefined == narrow.undefined && wide.choices == narrow.choices &&
         wide.choiceBounds == narrow.choiceBounds &&
         haveEqualValues(wide.instant, narrow.instant, source, context) &&
         haveEqualValues(wide.reset, narrow.reset, source, context) && context.entails(wide.guard);
}

} // namespace

void pruneModes(ir::AutomatonComponent &component) {
  std::vector<std::vector<Jump *>> outgoing(component.modes.size());
  for (Jump &jump : component.jumps)
    outgoing[static_cast<size_t>(jump.source)].push_back(&jump);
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

void simplifyGuards(ir::AutomatonComponent &component, algebra::Refuter &refuter) {
  const Assumptions nothing(refuter);
  for (ir::Start &start : component.initial)
    start.choiceBounds = tidy(start.choiceBounds, nothing);
  std::vector<ir::Stay> stays;
  for (Mode &mode : component.modes) {
    if (!component.jumpsCompose)
      mode.invariant = tidy(mode.invariant, nothing);
    stays.push_back(ir::Stay(mode).withoutSingularRates());
  }
  for (Jump &jump : component.jumps) {
    if (component.jumpsCompose && component.mode(jump.target).kind == Mode::Kind::Unresolved)
      continue;
    const Formula on = Formula::compare(jump.surface, algebra::Relation::Equal);
    const ir::Stay &stay = stays[static_cast<size_t>(jump.source)];
    const Formula &invariant = component.mode(jump.source).invariant;
    const Formula known =
        component.jumpsCompose ? stay.partAbout(invariant, jump.guard.symbols()) : invariant;
    const Assumptions context = nothing.with(on && stay.mayHoldBefore(known));
    jump.guard = on && tidy(jump.guard, context);
    if (!jump.choices.empty())
      jump.choiceBounds = tidy(jump.choiceBounds, context.with(jump.guard));
  }
  llvm::erase_if(component.jumps, [](const Jump &jump) { return jump.guard.isFalse(); });
  pruneModes(component);
}

void mergeJumps(ir::AutomatonComponent &component, algebra::Refuter &refuter) {
  if (component.jumpsCompose)
    return;
  std::map<std::tuple<ModeId, ModeId, ir::ModuleSet, ir::ModuleSet>, std::vector<Jump *>> groups;
  for (Jump &jump : component.jumps)
    groups[{jump.source, jump.target, jump.fired, jump.dropped}].push_back(&jump);
  for (const auto &entry : groups) {
    const std::vector<Jump *> &group = entry.second;
    if (group.size() < 2)
      continue;
    const Mode &source = component.mode(group.front()->source);
    const Assumptions atEnd = Assumptions(refuter).with(
        ir::Stay(source).withoutSingularRates().mayHoldBefore(source.invariant));
    for (Jump *narrow : llvm::reverse(group)) {
      const Assumptions context = atEnd.with(narrow->guard);
      if (llvm::any_of(group, [&](const Jump *wide) {
            return wide != narrow && covers(*wide, *narrow, source, context);
          }))
        narrow->guard = Formula::constant(false);
    }
  }
  llvm::erase_if(component.jumps, [](const Jump &jump) { return jump.guard.isFalse(); });
}

} // namespace hydlac::passes
