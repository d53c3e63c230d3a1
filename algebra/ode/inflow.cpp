#include "algebra/ode/inflow.h"

#include "algebra/logic/domain.h"
#include "algebra/solve/elimination.h"

namespace hydlac::algebra {

Formula whereOnlyFed(const Formula &bound, RateOf rateOf) {
  if (bound.kind() != Formula::Kind::Compare ||
      (bound.relation() != Relation::GreaterEqual && bound.relation() != Relation::LessEqual))
    return Formula::constant(false);
  const Expr depth = bound.difference() * (bound.relation() == Relation::LessEqual ? -1 : 1);
  const auto line = firstPivot(depth, depth.symbols(), isRationalPivot);
  Expr inflow;
  try {
    if (line && isPolynomial(depth))
      inflow = lieDerivative(depth, rateOf).value_or(0).substitute(line->unknown, line->solution());
  } catch (const DomainError &) {
    return Formula::constant(false);
  }
  if (inflow.isZero())
    return Formula::constant(false);
  std::vector<Formula> conditions{bound};
  for (Product term : inflow.terms()) {
    std::erase_if(term.powers,
                  [](const Power &power) { return power.atom.kind() == Atom::Kind::Base; });
    if (!isPolynomial(Expr(term)) || !isPolynomial(inflow.denominator()))
      return Formula::constant(false);
    conditions.push_back(Formula::compare(Expr(term) * inflow.denominator(), Relation::Greater));
  }
  return Formula::all(std::move(conditions));
}

} // namespace hydlac::algebra
