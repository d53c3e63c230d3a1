#include "passes/automaton/input_jumps.h"

#include "algebra/logic/domain.h"
#include "ir/automaton/values.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using ir::Assignment;
using ir::Expr;
using ir::Symbol;

bool anyReads(const std::vector<Assignment> &assignments, Symbol symbol) {
  return llvm::any_of(assignments,
                      [&](const Assignment &each) { return each.value.dependsOn(symbol); });
}

bool reads(const ir::Mode &mode, Symbol input) {
  return anyReads(mode.flow, input) || anyReads(mode.definitions, input) ||
         mode.inputBounds.dependsOn(input) || mode.invariant.dependsOn(input);
}

bool reads(const ir::Jump &jump, Symbol input) {
  return anyReads(jump.instant, input) || anyReads(jump.reset, input) ||
         jump.guard.dependsOn(input) || jump.choiceBounds.dependsOn(input);
}

} // namespace

bool changesNothing(const ir::Jump &jump, const ir::Mode &source,
                    const algebra::Assumptions &inside) {
  const auto holdsInSource = [&](ir::SourceRange guard) {
    return llvm::is_contained(source.firedGuards, guard);
  };
  // A derivative that is missing at an instant does not exist, but any other value is free.
  const auto isFreed = [&](Symbol symbol) {
    return symbol.order() == 0 &&
           (!llvm::is_contained(source.inputs, symbol) || source.inputBounds.dependsOn(symbol));
  };
  if (jump.target != jump.source || !jump.reset.empty() || llvm::any_of(jump.undefined, isFreed) ||
      !llvm::all_of(jump.firedGuards, holdsInSource))
    return false;

  std::vector<Assignment> inputs;
  for (const Symbol input : source.inputs)
    inputs.push_back(
        {input,
         ir::valueAt(&source, jump, input).value_or(Symbol::auxiliary("any " + input.toString()))});
  const algebra::Assumptions taken = inside.with(jump.guard && jump.choiceBounds);
  const auto isAsInSource = [&](const Assignment &each) {
    const std::optional<Expr> now = ir::valueAt(&source, jump, each.target);
    const std::optional<Expr> during = ir::valueIn(source, each.target);
    return !now || !during || taken.reduce(*now - ir::assign(*during, inputs)).isZero();
  };
  try {
    return llvm::all_of(jump.instant, isAsInSource) &&
           llvm::all_of(source.definitions, isAsInSource) &&
           taken.entails(algebra::guarded(ir::assign(source.inputBounds, inputs)));
  } catch (const algebra::DomainError &) {
    return false;
  }
}

void dropUnreadInputs(ir::AutomatonComponent &component) {
  IdVector<ir::ModeId, std::vector<ir::Jump *>> leaving(component.modes.size());
  for (ir::Jump &jump : component.jumps)
    leaving[jump.source].push_back(&jump);
  for (const ir::ModeId id : leaving.ids()) {
    ir::Mode &mode = component.modes[indexOf(id)];
    llvm::erase_if(mode.inputs, [&](Symbol input) {
      const auto readsIt = [&](const ir::Jump *jump) { return reads(*jump, input); };
      if (mode.isUndetermined() || reads(mode, input) || llvm::any_of(leaving[id], readsIt))
        return false;
      for (ir::Jump *jump : leaving[id])
        llvm::erase_value(jump->undefined, input);
      return true;
    });
  }
}

} // namespace hydlac::passes
