#include "verify/enclosure/open_values.h"
#include "algebra/solve/elimination.h"
#include "verify/enclosure/implicit_roots.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {

Ball rangeAllowed(Symbol open, const Formula &bounds, StateEvaluator &state,
                  llvm::function_ref<bool(Symbol)> isUsable) {
  Ball lower = Ball::undefined();
  Ball upper = Ball::undefined();
  for (const Formula &bound : bounds.conjuncts()) {
    if (bound.kind() != Formula::Kind::Compare || !llvm::all_of(bound.symbols(), [&](Symbol other) {
          return other == open || isUsable(other);
        }))
      continue;
    const auto line = algebra::linearPart(bound.difference(), open);
    if (!line)
      continue;
    const SignSet slope = state.signsOf(line->coefficient);
    if (!isStrict(slope))
      continue;
    const Ball limit = state.enclose(line->solution()).range();
    const SignSet sides = slope * admittedBy(bound.relation());
    if (!isWithin(SignSet::Negative, sides) && (!lower.isFinite() || isBelow(lower, limit.lower())))
      lower = limit.lower();
    if (!isWithin(SignSet::Positive, sides) && (!upper.isFinite() || isBelow(limit.upper(), upper)))
      upper = limit.upper();
  }
  return hull(lower, upper);
}

std::unordered_map<Symbol, Expr> chooseExtremes(const Path &path,
                                                const semantics::Resolution &phase, Choice choice,
                                                llvm::function_ref<bool(Symbol)> isUsable) {
  std::unordered_map<Symbol, Expr> chosen;
  if (choice == Choice::Every)
    return chosen;
  const auto isChosen = [&](Symbol symbol) { return chosen.count(symbol) != 0; };
  const auto isKnown = [&](Symbol symbol) { return isChosen(symbol) || isUsable(symbol); };
  const auto valueOf = [&](Symbol symbol) {
    return isChosen(symbol) ? std::optional(chosen.at(symbol)) : path.valueOf(symbol);
  };
  // First the end itself, if it is a round number; then one inside, for a strict bound.
  for (const long margin : {0, 1}) {
    chosen.clear();
    for (const Symbol open : phase.open) {
      StateEvaluator state(path.known, valueOf);
      const Ball range = rangeAllowed(open, phase.bounds, state, isKnown);
      if (!range.isFinite() || range.radius().isZero())
        continue;
      const long side = choice == Choice::Highest ? 1 : -1;
      const algebra::Bounds ends = range.bounds();
      const algebra::Rational step = (ends.upper - ends.lower) / 4096;
      const algebra::Rational near = (side > 0 ? ends.upper : -ends.lower) - step * (2 * margin);
      chosen.emplace(open, shortDecimalBetween(near - step, near) * side);
    }
    StateEvaluator state(path.known, valueOf);
    if (llvm::all_of(phase.bounds.conjuncts(), [&](const Formula &bound) {
          return llvm::none_of(bound.symbols(), isChosen) ||
                 (llvm::all_of(bound.symbols(), isKnown) && state.truthOf(bound) == Truth::True);
        }))
      return chosen;
  }
  throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                           "no constant is known to satisfy the bounds on an open value");
}

void assign(Path &path, ComponentId component, const semantics::Instant &instant, Choice choice) {
  std::unordered_map<Symbol, Expr> chosen =
      chooseExtremes(path, instant, choice,
                     [&](Symbol symbol) { return !llvm::is_contained(instant.open, symbol); });
  const auto valueOf = [&](Symbol symbol) {
    const auto found = chosen.find(symbol);
    return found != chosen.end() ? std::optional(found->second) : path.valueOf(symbol);
  };
  const semantics::ImplicitValues implicit(instant);
  for (const Symbol open : instant.open) {
    // The exact executor has made parameters of some of those at time 0.
    if (const std::optional<Expr> given = instant.isFirst ? path.valueOf(open) : std::nullopt)
      chosen[open] = *given;
    if (chosen.count(open) != 0 || implicit.determines(open))
      continue;
    StateEvaluator state(path.known, valueOf);
    const Ball range = rangeAllowed(open, instant.bounds, state, [&](Symbol other) {
      return chosen.count(other) != 0 || !llvm::is_contained(instant.open, other);
    });
    TaylorModel model = range;
    model.nameRemainder(path.known.noiseCount());
    chosen.emplace(open, path.known.addUnknown(std::move(model)));
    path.isSetValued = true;
  }
  for (const semantics::ImplicitValue &value : implicit.all())
    chosen[value.unknown] = solveImplicitly(value, valueOf, path.known);
  for (const Formula &bound : instant.bounds.conjuncts())
    if (bound.kind() == Formula::Kind::Compare)
      path.known.learn(bound.difference().substitute(valueOf), admittedBy(bound.relation()));
  semantics::Valuation values = instant.values;
  for (std::optional<Expr> &value : values)
    if (value)
      value = value->substitute(valueOf);
  path.parts[component].values = std::move(values);
  path.parts[component].instant = std::make_shared<semantics::Instant>(instant);
}

} // namespace hydlac::verify::enclosure
