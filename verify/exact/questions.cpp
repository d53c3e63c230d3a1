#include "verify/exact/questions.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::exact {

using algebra::Undecided;

bool CaseDecider::holds(const Formula &question) {
  if (question.isTrue() || question.isFalse())
    return question.isTrue();
  return branch_.holds(arithmetic_ == nullptr ? question : arithmetic_->rewrite(question, branch_));
}

Expr CaseDecider::simplify(const Expr &value) {
  return arithmetic_ == nullptr ? value : arithmetic_->simplify(value, branch_);
}

std::optional<algebra::Bounds> CaseDecider::boundsOf(Symbol parameter) const {
  const Expr limit = standardPart(parameter);
  if (limit.asSymbol() == parameter && parameter.kind() == Symbol::Kind::Parameter)
    return branch_.region().boundsOf(parameter);
  if (!limit.isConstant())
    return std::nullopt;
  // Any margin around the limit holds the value once the infinitesimals are small enough.
  const algebra::Bounds bounds = algebra::enclose(limit, 80);
  const algebra::Rational margin = algebra::Rational(2).pow(-70);
  return algebra::Bounds{bounds.lower - margin, bounds.upper + margin};
}

Expr CaseDecider::standardPart(const Expr &value) const {
  return arithmetic_ == nullptr ? value : arithmetic_->standardPart(value, branch_.region());
}

Formula StateOracle::atState(const Formula &question) const {
  const auto valueOf = [&](Symbol symbol) -> std::optional<Expr> {
    if (symbol == Symbol::time())
      return epoch_ + now_.time;
    const std::optional<Slot> slot = dynamics_.slotOf(symbol);
    std::optional<Expr> value = slot ? valueOf_(*slot) : std::nullopt;
    if (!value)
      throw Undecided(Undecided::Cause::Unsupported,
                      "a constraint reads " + symbol.toString() + ", which nothing determines");
    return value;
  };
  return question.mapComparisons([&](const Formula &comparison) {
    if (llvm::is_contained(zeros_, comparison.difference()))
      return Formula::constant(algebra::admits(comparison.relation(), 0));
    return Formula::compare(comparison.difference().substitute(valueOf), comparison.relation());
  });
}

bool holdsAt(const Formula &condition, const Expr &offset, algebra::Decider &decider) {
  return decider.holds(condition.substitute([&](Symbol symbol) {
    return symbol == Symbol::elapsed() ? std::optional(offset) : std::nullopt;
  }));
}

} // namespace hydlac::verify::exact
