#include "passes/automaton/arrival.h"

#include "algebra/logic/simplify.h"
#include "algebra/term/print.h"

namespace hydlac::passes {

using algebra::Relation;
using ir::Expr;
using ir::Formula;

bool moves(const Expr &surface, const semantics::ModeFlow &flow) {
  if (flow.isAtRest(surface))
    return false;
  if (!flow.isContinuous(surface))
    throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                             "a guard depends on " + algebra::toString(surface) +
                                 ", which may change by leaps");
  return flow.rateOf(surface) != Expr();
}

bool mayRestOn(const Expr &surface, const semantics::ModeFlow &flow,
               const algebra::Assumptions &inside) {
  return inside.allows(flow.mayHoldAfter(Formula::compare(surface, Relation::Equal)));
}

Formula mayHaveHeld(const Formula &condition, const semantics::ModeFlow &flow) {
  return algebra::forget(flow.mayHoldBefore(condition), [](ir::Symbol symbol) {
    return symbol.kind() == ir::Symbol::Kind::Auxiliary;
  });
}

Formula onZeroOf(const Expr &surface, const Formula &condition) {
  return condition.mapComparisons([&](const Formula &part) {
    return part.difference() == surface ? Formula::constant(admits(part.relation(), 0)) : part;
  });
}

Formula reaching(const Expr &surface, const semantics::ModeFlow &flow,
                 const algebra::Assumptions &inside) {
  Formula on = Formula::compare(surface, Relation::Equal);
  if (inside.reduce(on).isFalse())
    return on;
  return on && onZeroOf(surface, mayHaveHeld(!on, flow));
}

} // namespace hydlac::passes
