#include "verify/enclosure/implicit_roots.h"

#include "algebra/validated/implicit_root.h"

namespace hydlac::verify::enclosure {
namespace {

/// A longer fraction is there by chance.
constexpr size_t mostGuessedBits = 40;

bool isRoot(const Expr &candidate, const Expr &equation, Symbol unknown,
            const EnclosureEnvironment &known) {
  return known.signsOf(equation.substitute(unknown, candidate)) == SignSet::Zero;
}

} // namespace

std::optional<Expr> exactRoot(const Expr &equation, Symbol unknown, const Ball &range,
                              const EnclosureEnvironment &known) {
  if (!range.isFinite())
    return std::nullopt;
  const auto [lower, upper] = range.bounds();
  const algebra::Rational guess = lower == upper ? lower : simplestBetween(lower, upper);
  if (guess.bits() > mostGuessedBits || !isRoot(guess, equation, unknown, known))
    return std::nullopt;
  return guess;
}

Expr solveImplicitly(const semantics::ImplicitValue &value, algebra::Substitution valueOf,
                     EnclosureEnvironment &known) {
  const Symbol unknown = value.unknown;
  const auto othersOf = [&](Symbol symbol) {
    return symbol == unknown ? std::nullopt : valueOf(symbol);
  };
  if (!StateEvaluator(known, othersOf).holds(value.condition))
    throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                             "the equation for " + unknown.toString() +
                                 " is not proved to have just one root");
  const Expr equation = value.equation.substitute(othersOf);
  if (const std::optional<Expr> before = valueOf(unknown);
      before && isRoot(*before, equation, unknown, known))
    return *before;
  std::optional<TaylorModel> root =
      encloseRoot(equation, unknown, [&](Symbol symbol) { return known.modelOf(symbol); });
  if (!root)
    throw NeedsRefinement("enclosures do not find the root " + unknown.toString() + " of " +
                          describe(value.equation));
  if (const std::optional<Expr> exact = exactRoot(equation, unknown, root->range(), known))
    return *exact;
  root->nameRemainder(known.noiseCount());
  const Symbol name = known.addUnknown(std::move(*root));
  known.learn(equation.substitute(unknown, name), SignSet::Zero);
  return name;
}

} // namespace hydlac::verify::enclosure
