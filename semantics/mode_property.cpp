#include "semantics/mode_property.h"
#include "algebra/logic/simplify.h"
#include "semantics/mode_flow.h"
#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics {

using ir::Formula;
using ir::Symbol;

namespace {

/// A value may leap inside a stay if it depends on an input or has a step.
bool mayLeap(const ir::Mode &mode, Symbol symbol) {
  const std::optional<ir::Expr> value = valueDuring(mode, symbol);
  return value && !ModeFlow(mode).isContinuous(*value);
}

/// A closed condition holds at a leap if it held before, unless it reads a value that has leapt.
bool survivesLeaps(const ir::Mode &mode, const Formula &property) {
  return algebra::closureOf(property) == property &&
         llvm::none_of(property.symbols(), [&](Symbol symbol) {
           return symbol.kind() == Symbol::Kind::Variable && mayLeap(mode, symbol);
         });
}

} // namespace

Formula holdsDuring(const ir::Mode &mode, const Property &property) {
  return property.holds({[&](Symbol symbol) -> std::optional<ir::Expr> {
    if (symbol.kind() == Symbol::Kind::LeftLimit && mayLeap(mode, symbol) &&
        !survivesLeaps(mode, property.condition()))
      return std::nullopt;
    return valueDuring(mode, symbol);
  }});
}

Formula impliedDuring(const ir::Mode &mode, const Property &property) {
  return !property.failsOrIsUndefined({[&](Symbol symbol) { return valueDuring(mode, symbol); }});
}

Formula holdsAtInstant(const ir::Mode *source, const ir::Effect &effect, const Property &property) {
  // A run that ends before the instant has no state there. With no start there is no run at all,
  // and nothing should be called safe for that.
  if (source != nullptr && !effect.hasInstant)
    return {};
  const auto valueOf = [&](Symbol symbol) { return valueAtInstant(source, effect, symbol); };
  return property.holds({.valueOf = valueOf, .isInstant = true, .isStart = source == nullptr});
}

} // namespace hydlac::semantics
