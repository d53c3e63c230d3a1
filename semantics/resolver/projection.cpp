#include "semantics/resolver/projection.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/region.h"
#include "algebra/number/numeric.h"
#include "algebra/solve/elimination.h"
#include "algebra/stop.h"
#include "algebra/term/print.h"

#include <algorithm>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {
namespace {

using algebra::Expr;
using algebra::Formula;
using algebra::Relation;
using algebra::SignSet;
using algebra::Symbol;
using algebra::Undecided;

[[noreturn]] void refuse(const Formula &formula) {
  throw Undecided(Undecided::Cause::Unsupported,
                  "cannot solve the constraints " + algebra::toString(formula));
}

/// The truth of `formula` with `unknown` at `point`, or just above it.
Formula atTestPoint(const Formula &formula, Symbol unknown, const std::optional<Expr> &point,
                    bool isAbove) {
  return formula.mapComparisons([&](const Formula &comparison) {
    if (!comparison.difference().dependsOn(unknown))
      return comparison;
    const int slope =
        algebra::sign(algebra::linearPart(comparison.difference(), unknown)->coefficient);
    const Relation relation = comparison.relation();
    if (!point) // Minus infinity.
      return Formula::constant(algebra::admits(relation, -slope));
    const Expr value = comparison.difference().substitute(unknown, *point);
    if (!isAbove)
      return Formula::compare(value, relation);
    // Just above a zero of its own, the difference has the sign of its slope.
    const SignSet atZero = algebra::admits(relation, slope) ? SignSet::Zero : SignSet::None;
    return Formula::hasSign(value, (admittedBy(relation) & ~SignSet::Zero) | atZero);
  });
}

/// By virtual substitution: a solution set that is not empty holds minus infinity, a root, or the
/// points just above a root.
Formula eliminate(const Formula &formula, Symbol unknown) {
  std::vector<Expr> roots;
  formula.forEachComparison([&](const Formula &comparison) {
    if (!comparison.difference().dependsOn(unknown))
      return;
    const auto part = algebra::firstPivot(comparison.difference(), unknown,
                                          [](const Expr &slope) { return slope.isConstant(); });
    if (!part)
      refuse(formula);
    roots.push_back(part->solution());
  });
  std::vector<Formula> options{atTestPoint(formula, unknown, std::nullopt, false)};
  for (const Expr &root : roots) {
    algebra::checkInterrupt();
    options.push_back(atTestPoint(formula, unknown, root, false));
    options.push_back(atTestPoint(formula, unknown, root, true));
  }
  return Formula::any(std::move(options));
}

/// Drops the nonlinear conditions on unknowns alone that follow from the linear ones, as that of a
/// denominator which cannot vanish within their bounds.
std::vector<Formula> withoutImplied(std::vector<Formula> parts,
                                    llvm::function_ref<bool(Symbol)> isUnknown) {
  const auto isNonlinear = [&](const Formula &part) {
    bool found = false;
    part.forEachComparison([&](const Formula &comparison) {
      for (const Symbol symbol : comparison.symbols())
        found = found || !algebra::firstPivot(comparison.difference(), symbol,
                                              [](const Expr &slope) { return slope.isConstant(); });
    });
    return found;
  };
  const auto isClosed = [&](const Formula &part) {
    return llvm::all_of(part.symbols(), isUnknown);
  };
  Formula given;
  for (const Formula &part : parts)
    if (isClosed(part) && !isNonlinear(part))
      given = given && part;
  std::erase_if(parts, [&](const Formula &part) {
    return isClosed(part) && isNonlinear(part) &&
           algebra::satisfiable(given && !algebra::guarded(part)) == algebra::Truth::False;
  });
  return parts;
}

} // namespace

Formula project(const Formula &formula, llvm::function_ref<bool(Symbol)> isUnknown) {
  const std::vector<Symbol> symbols = formula.symbols();
  if (std::all_of(symbols.begin(), symbols.end(), isUnknown)) {
    const algebra::Truth answer = algebra::satisfiable(formula);
    if (answer == algebra::Truth::Unknown)
      refuse(formula);
    return Formula::constant(answer == algebra::Truth::True);
  }
  std::vector<Formula> parts = withoutImplied(formula.conjuncts(), isUnknown);
  for (const Symbol unknown : symbols) {
    if (!isUnknown(unknown))
      continue;
    const auto involved = std::stable_partition(
        parts.begin(), parts.end(), [&](const Formula &part) { return !part.dependsOn(unknown); });
    const Formula local = Formula::all({involved, parts.end()});
    parts.erase(involved, parts.end());
    parts.push_back(local.symbols().size() == 1 ? project(local, isUnknown)
                                                : eliminate(local, unknown));
  }
  return Formula::all(std::move(parts));
}

} // namespace hydlac::semantics::resolver
