#include "semantics/property.h"

#include "algebra/logic/domain.h"
#include "ir/automaton/values.h"
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallVector.h>

namespace hydlac::semantics {
namespace {

using ir::Expr;
using ir::Formula;
using ir::Symbol;

bool isFree(const StateValues &state, Symbol missing) {
  const bool isBeforeTime = state.isStart && missing.kind() == Symbol::Kind::LeftLimit;
  return !state.isInstant || (missing.order() == 0 && !isBeforeTime);
}

/// How to read the comparisons of a formula.
struct Reader {
  const StateValues &state;
  /// These stand for a comparison of a free variable, and of a value that does not exist.
  Formula ifFree;
  Formula ifAbsent;
  /// Otherwise a comparison with no real value is false.
  bool throwsIfUndefined = false;
  Symbol firstFree;

  Formula read(const Formula &formula) {
    return formula.mapComparisons([&](const Formula &comparison) {
      llvm::SmallVector<std::pair<Symbol, Expr>, 4> values;
      Symbol free;
      for (const Symbol symbol : comparison.symbols()) {
        if (std::optional<Expr> value = state.valueOf(symbol))
          values.emplace_back(symbol, std::move(*value));
        else if (!isFree(state, symbol))
          return ifAbsent;
        else if (!free)
          free = symbol;
      }
      if (free) {
        firstFree = firstFree ? firstFree : free;
        return ifFree;
      }
      const auto valueOf = [&](Symbol symbol) -> std::optional<Expr> {
        return llvm::find_if(values, [&](const auto &each) { return each.first == symbol; })
            ->second;
      };
      return throwsIfUndefined ? comparison.substitute(valueOf)
                               : algebra::substituteDefined(comparison, valueOf);
    });
  }
};

} // namespace

Property::Property(const Formula &condition)
    : condition_(condition), truth_(algebra::guarded(condition)),
      falsity_(algebra::guarded(!condition)), isTotal_(falsity_ == !truth_) {}

Formula Property::holds(const StateValues &state) const {
  return Reader{state, Formula::constant(false), Formula::constant(true)}.read(truth_);
}

Formula Property::fails(const StateValues &state) const { return failsAndFree(state).first; }

Formula Property::failsOrIsUndefined(const StateValues &state) const {
  return !Reader{state, Formula::constant(true), Formula::constant(true)}.read(truth_);
}

std::pair<Formula, Symbol> Property::failsAndFree(const StateValues &state) const {
  Reader reader{state, Formula::constant(false), Formula::constant(false)};
  Formula failure = reader.read(falsity_);
  return {std::move(failure), reader.firstFree};
}

Formula Property::mayFail(const StateValues &state) const {
  return Reader{state, Formula::constant(true), Formula::constant(false)}.read(falsity_);
}

Formula Property::isUnrefuted(const StateValues &state) const {
  return withOpenComparisons(state, Formula::constant(true));
}

Formula Property::withOpenComparisons(const StateValues &state, const Formula &open) const {
  return Reader{state, open, open, true}.read(condition_);
}

Formula allOf(const std::vector<ir::Assertion> &assertions) {
  std::vector<Formula> conditions;
  conditions.reserve(assertions.size());
  for (const ir::Assertion &assertion : assertions)
    conditions.push_back(assertion.condition);
  return Formula::all(std::move(conditions));
}

std::optional<Expr> valueDuring(const ir::Mode &mode, Symbol symbol) {
  return symbol == Symbol::time() ? symbol : ir::valueIn(mode, symbol.present());
}

std::optional<Expr> valueAtInstant(const ir::Mode *source, const ir::Effect &effect,
                                   Symbol symbol) {
  if (symbol == Symbol::time())
    return symbol;
  if (symbol.kind() == Symbol::Kind::LeftLimit)
    return source == nullptr ? std::nullopt : valueDuring(*source, symbol);
  if (std::optional<Expr> value = ir::valueAt(source, effect, symbol))
    return value;
  // A state that the instant leaves open has there the value that is chosen for it.
  const Expr *chosen = ir::lookUp(effect.reset, symbol);
  return chosen == nullptr ? std::nullopt : std::optional(*chosen);
}

} // namespace hydlac::semantics
