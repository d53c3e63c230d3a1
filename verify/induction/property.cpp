#include "verify/induction/property.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using ir::Expr;
using ir::Formula;
using ir::Symbol;

Formula read(const Formula &condition, llvm::function_ref<std::optional<Expr>(Symbol)> valueOf,
             bool ifUndetermined) {
  const auto value = [&](Symbol symbol) {
    return symbol == Symbol::time() ? Expr(symbol) : valueOf(symbol);
  };
  return condition.mapComparisons([&](const Formula &comparison) {
    if (llvm::all_of(comparison.symbols(), [&](Symbol s) { return value(s).has_value(); }))
      return comparison.substitute(value);
    return Formula::constant(ifUndetermined);
  });
}

} // namespace

Formula during(const ir::Mode &mode, const Formula &condition, bool ifUndetermined) {
  return read(
      condition, [&](Symbol symbol) { return ir::valueIn(mode, symbol.present()); },
      ifUndetermined);
}

Formula atInstant(const ir::Mode *source, const ir::Effect &effect, const Formula &condition) {
  const auto valueOf = [&](Symbol symbol) -> std::optional<Expr> {
    if (symbol.kind() == Symbol::Kind::LeftLimit)
      return source == nullptr ? std::nullopt : ir::valueIn(*source, symbol.present());
    if (std::optional<Expr> value = ir::valueAt(source, effect, symbol))
      return value;
    // A state that the instant leaves open has there the value that is chosen for it.
    const Expr *chosen = ir::lookUp(effect.reset, symbol);
    return chosen == nullptr ? std::nullopt : std::optional(*chosen);
  };
  return read(condition, valueOf, true);
}

} // namespace hydlac::verify
