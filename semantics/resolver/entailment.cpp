#include "semantics/resolver/entailment.h"

#include "algebra/logic/region.h"

namespace hydlac::semantics::resolver {
namespace {

/// A guard that is left open splits the phase, which costs a compiler less than a long search.
bool isImpossible(const Formula &formula, const Oracle &oracle) {
  return algebra::satisfiable(formula, oracle.guesses() ? 1 : algebra::fullThoroughness) ==
         Truth::False;
}

} // namespace

GuardTest testGuard(Store &store, const Formula &guard) {
  GuardTest test;
  const Formula reduced = store.reduce(guard, test.support);
  Oracle &oracle = store.oracle();
  const Certainty whole = store.certainty(reduced, test.support);
  if (!oracle.holds(whole.possibly))
    return {Truth::False};
  if (whole.surely == whole.possibly || oracle.holds(whole.surely)) {
    test.truth = Truth::True;
    return test;
  }
  test.remainder = reduced.mapComparisons([&](const Formula &comparison) {
    const Certainty part = store.certainty(comparison, test.support);
    if (!oracle.holds(part.possibly))
      return Formula::constant(false);
    return oracle.holds(part.surely) ? Formula() : comparison;
  });
  const Fact given = store.hypotheses();
  insertAll(test.support, given.support);
  if (given.formula.isTrue())
    return test;
  if (isImpossible(given.formula && test.remainder, oracle))
    test.truth = Truth::False;
  else if (isImpossible(given.formula && !test.remainder, oracle))
    test.truth = Truth::True;
  return test;
}

Watch watchFor(Store &store, const Formula &guard, Truth truth) {
  ModuleSet support;
  const Formula reduced = store.reduce(guard, support);
  if (!store.hasUnknown(reduced))
    return {reduced, truth == Truth::True};
  const auto assuming = [&](bool value) {
    return reduced.mapComparisons([&](const Formula &comparison) {
      return store.hasUnknown(comparison.difference()) ? Formula::constant(value) : comparison;
    });
  };
  // Bounds may have settled a guard whose unknowns are open; the rest of it is still watched.
  for (const Formula &part : {assuming(true), assuming(false)})
    if (testGuard(store, part).truth == truth && truth != Truth::Unknown)
      return {part, truth == Truth::True};
  const Formula isOpen = assuming(true) && !assuming(false);
  return {isOpen, testGuard(store, isOpen).truth == Truth::True};
}

} // namespace hydlac::semantics::resolver
