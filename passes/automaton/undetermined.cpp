#include "passes/automaton/undetermined.h"

#include "ir/automaton/values.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using ir::Expr;
using ir::Symbol;

/// Named as `SymbolicState` names it.
Symbol choose(const ir::Mode *source, Symbol variable, ir::Effect &effect) {
  const Symbol choice = Symbol::parameter(variable.name(), variable.order(), source ? 0 : 1);
  if (!llvm::is_contained(effect.choices, choice))
    effect.choices.push_back(choice);
  return choice;
}

} // namespace

void enterUndetermined(const ir::Mode *source, const ir::Mode &target, ir::Effect &effect) {
  effect.reset.clear();
  for (const ir::Assignment &flowing : target.flow) {
    const Symbol state = flowing.target;
    const std::optional<Expr> value = ir::valueAt(source, effect, state);
    if (!value)
      effect.reset.push_back({state, choose(source, state, effect)});
    else if (source == nullptr || ir::lookUp(source->flow, state) == nullptr ||
             ir::lookUp(effect.instant, state) != nullptr)
      effect.reset.push_back({state, *value});
  }
}

void leapIntoUndetermined(const ir::Mode *source, const ir::Mode &target, ir::Effect &effect) {
  std::vector<ir::Assignment> values;
  if (source == nullptr)
    values.push_back({Symbol::time(), 0});
  const auto leap = [&](Symbol variable) {
    values.push_back({variable, choose(source, variable, effect)});
    effect.instant.push_back(values.back());
  };
  for (const ir::Assignment &state : target.flow)
    if (const auto kept = source ? ir::valueIn(*source, state.target) : std::nullopt)
      values.push_back({state.target, *kept});
    else
      leap(state.target);
  llvm::for_each(target.inputs, leap);
  for (const auto &[variable, value] : target.definitions)
    effect.instant.push_back({variable, ir::assign(value, values)});
  effect.choiceBounds = ir::assign(target.inputBounds && target.invariant, values);
  enterUndetermined(source, target, effect);
}

} // namespace hydlac::passes
