#include "algebra/ode/outflow.h"

#include "algebra/ode/border.h"
#include "algebra/solve/elimination.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra::ode {
namespace {

bool failsAt(const Formula &invariant, Symbol state, const Expr &value) {
  try {
    return invariant
        .substitute(
            [&](Symbol symbol) { return symbol == state ? std::optional(value) : std::nullopt; })
        .isFalse();
  } catch (const DomainError &) {
    return false;
  }
}

} // namespace

Expr Outflow::along(const Expr &value) const {
  return drawOut(value.substitute(state, level), root).substitute(root, course);
}

std::optional<Outflow> solveOutflow(Symbol state, const Expr &rate, const Expr &start,
                                    const std::vector<Formula> &invariants, Decider &decider) {
  const Symbol x = Symbol::elapsed();
  std::vector<Border> borders = bordersOf({&rate, 1});
  std::erase_if(borders, [&](const Border &border) { return !border.gap.dependsOn(state); });
  if (borders.size() != 1 || rate.dependsOn(x) || borders[0].cofactor.dependsOn(state))
    return std::nullopt;
  const auto &[gap, cofactor, index] = borders[0];
  const int side = linearPart(gap, state) ? decider.signOf(cofactor) : 0;
  const std::optional<LinearPart> line = linearPart(gap * side, state);
  if (side == 0 || !line || decider.isZero(line->coefficient))
    return std::nullopt;

  const Symbol root = Symbol::auxiliary("root");
  const Expr level = (pow(root, index) - line->rest) / line->coefficient;
  const Expr rootRate = drawOut(rate.substitute(state, level), root) * line->coefficient /
                        (index * pow(root, index - 1));
  auto parts = rootRate.coefficientsIn(root);
  if (!parts || parts->size() > 2)
    return std::nullopt;
  parts->resize(2);
  const Expr &push = parts->front();
  const Expr &gain = parts->back();

  const Expr depth = gap.substitute(state, start) * side;
  const int filling = decider.signOf(depth);
  if (filling < 0)
    return std::nullopt;
  if (filling == 0 && ask(decider, push, Relation::Greater))
    throw severalSolutions(state);
  if (filling == 0)
    return Outflow{state, root, level, 0};
  const auto endsFlow = [&](const Formula &invariant) {
    return failsAt(invariant, state, line->solution());
  };
  if (llvm::none_of(invariants, endsFlow) && ask(decider, push, Relation::Less))
    return std::nullopt;
  const Expr first = pow(depth, Rational(1, index));
  if (decider.isZero(gain))
    return Outflow{state, root, level, first + push * x};
  return Outflow{state, root, level, (first + push / gain) * exp(gain * x) - push / gain};
}

} // namespace hydlac::algebra::ode
