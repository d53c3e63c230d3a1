#include "verify/exact/questions.h"
#include "algebra/logic/domain.h"
#include "algebra/logic/piecewise.h"
#include "algebra/number/box.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::exact {

using algebra::Undecided;

bool CaseDecider::holds(const Formula &question) {
  if (question.isTrue() || question.isFalse())
    return question.isTrue();
  if (algebra::hasFloor(question)) {
    const Formula plain = question.mapComparisons([&](const Formula &comparison) {
      return Formula::compare(withoutSteps(comparison.difference()), comparison.relation());
    });
    if (!algebra::hasFloor(plain))
      return holds(plain);
  }
  return branch_.holds(arithmetic_ == nullptr ? question : arithmetic_->rewrite(question, branch_));
}

std::optional<Expr> CaseDecider::integerPartOf(const Expr &value) {
  algebra::Box box;
  for (const Symbol parameter : value.symbols())
    if (const std::optional<algebra::Bounds> bounds = boundsOf(parameter))
      box.add(parameter, *bounds);
  const std::optional<algebra::Bounds> range = box.enclose(value, 64);
  if (!range || range->upper - range->lower > static_cast<long>(budgets::integerPartCases.value()))
    return std::nullopt;
  algebra::Rational whole = range->lower.floor();
  while (algebra::ask(*this, value - whole - 1, algebra::Relation::GreaterEqual))
    whole += 1;
  return whole;
}

Expr CaseDecider::withoutSteps(Expr value) {
  for (bool hasChanged = true; std::exchange(hasChanged, false);)
    for (const algebra::Break &at : algebra::breaksOf(value)) {
      const std::optional<Expr> whole = at.kind == algebra::Break::Kind::Floor
                                            ? integerPartOf(at.inside)
                                        : at.isStep() ? std::optional<Expr>(signOf(at.inside))
                                                      : std::nullopt;
      if (whole) {
        value = at.replaceIn(value, *whole);
        hasChanged = true;
        break;
      }
    }
  return value;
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
    return algebra::substituteDefined(comparison, valueOf);
  });
}

bool holdsAt(const Formula &condition, const Expr &offset, algebra::Decider &decider) {
  return decider.holds(condition.substitute([&](Symbol symbol) {
    return symbol == Symbol::elapsed() ? std::optional(offset) : std::nullopt;
  }));
}

} // namespace hydlac::verify::exact
