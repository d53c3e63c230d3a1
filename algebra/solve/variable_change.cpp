#include "algebra/solve/variable_change.h"

#include "algebra/logic/domain.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

/// The transcendental atoms of the conditions that have `symbol` in them.
std::vector<Atom> functionsOf(const std::vector<Formula> &conditions, Symbol symbol) {
  std::vector<Atom> functions;
  for (const Formula &condition : conditions)
    condition.forEachComparison([&](const Formula &comparison) {
      for (const Atom atom : varyingAtoms(comparison.difference()))
        if (isTranscendental(atom) && atom.dependsOn(symbol))
          functions.push_back(atom);
    });
  return functions;
}

/// The largest k for which the exponentials of `symbol` are whole powers of e^(k * symbol).
Rational commonRate(const std::vector<Formula> &conditions, Symbol symbol) {
  Rational rate;
  for (const Formula &condition : conditions)
    condition.forEachComparison([&](const Formula &comparison) {
      for (const Product &term : comparison.difference().terms())
        for (const Power &power : term.powers) {
          if (power.atom.kind() != Atom::Kind::Exp)
            continue;
          const Expr slope = power.atom.argument().derivative(symbol) * power.exponent;
          if (const Rational *known = slope.asRational())
            rate = gcd(rate, *known);
        }
    });
  return rate.isZero() ? Rational(1) : rate;
}

} // namespace

Expr VariableChange::Change::forward(const Expr &value) const {
  return rate.isZero() ? log(value) : exp(value * rate);
}

Expr VariableChange::Change::backward(const Expr &value) const {
  return rate.isZero() ? exp(value) : log(value) / rate;
}

VariableChange::VariableChange(Conjunction set) : set_(std::move(set)) {
  for (const Symbol symbol : set_.symbols()) {
    const std::vector<Atom> functions = functionsOf(set_.conditions, symbol);
    if (functions.empty())
      continue;
    const bool isPositive = set_.rangeOf(symbol).signs() == SignSet::Positive;
    if (functions[0].kind() == Atom::Kind::Exp)
      tryChange({symbol, commonRate(set_.conditions, symbol)});
    else if (functions[0].kind() == Atom::Kind::Log && isPositive)
      tryChange({symbol, 0});
  }
}

void VariableChange::tryChange(const Change &change) {
  const Symbol symbol = change.symbol;
  std::vector<Formula> conditions;
  for (const Formula &condition : set_.conditions)
    conditions.push_back(substituteDefined(guarded(condition), [&](Symbol name) {
      return name == symbol ? std::optional(change.backward(symbol)) : std::nullopt;
    }));
  if (!functionsOf(conditions, symbol).empty())
    return;
  std::vector<Formula> intervals;
  for (Range range : set_.rangeOf(symbol).intervals(symbol)) {
    if (change.rate.isZero() && range.lower->value.isZero())
      range.lower.reset();
    else if (range.lower)
      range.lower->value = change.forward(range.lower->value);
    else
      range.lower = Bound{0, false};
    if (range.upper)
      range.upper->value = change.forward(range.upper->value);
    intervals.push_back(formulaOf(range));
  }
  Conjunction next;
  next.ranges = set_.ranges;
  llvm::erase_if(next.ranges, [&](const auto &entry) { return entry.first == symbol; });
  next.add(Formula::any(std::move(intervals)));
  next.add(Formula::all(std::move(conditions)));
  set_ = std::move(next);
  changes_.push_back(change);
}

std::vector<Symbol> VariableChange::solvableOrder(std::vector<Symbol> symbols) const {
  std::stable_partition(symbols.begin(), symbols.end(), [&](Symbol symbol) {
    return !functionsOf(set_.conditions, symbol).empty();
  });
  return symbols;
}

Range VariableChange::restored(Range range) const {
  for (const Change &change : changes_) {
    const bool isOwn = change.symbol == range.parameter;
    if (isOwn && !change.rate.isZero() && range.lower && range.lower->value.isZero())
      range.lower.reset();
    for (std::optional<Bound> *bound : {&range.lower, &range.upper})
      if (*bound)
        (*bound)->value =
            isOwn ? change.backward((*bound)->value)
                  : (*bound)->value.substitute(change.symbol, change.forward(change.symbol));
    if (isOwn && change.rate.isZero() && !range.lower)
      range.lower = Bound{0, false};
  }
  return range;
}

} // namespace hydlac::algebra
