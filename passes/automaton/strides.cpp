#include "passes/automaton/strides.h"

#include "ir/automaton/values.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

using algebra::Rational;
using algebra::Relation;
using ir::Expr;
using ir::Formula;

Strides Strides::restingIn(const ir::Mode &mode) const {
  Strides resting;
  for (const ir::Assignment &state : mode.flow)
    if (const auto found = strides_.find(state.target);
        found != strides_.end() && state.value.isZero() &&
        ir::lookUp(mode.fixed, state.target) == nullptr)
      resting.add(state.target, found->second);
  return resting;
}

std::optional<Rational> Strides::strideOf(const Expr &value) const {
  if (value.hasDenominator())
    return std::nullopt;
  Rational common;
  for (const algebra::Product &term : value.terms()) {
    Rational own = term.coefficient.abs();
    for (const algebra::Power &power : term.powers) {
      const auto found = power.atom.kind() == algebra::Atom::Kind::Symbol
                             ? strides_.find(power.atom.symbol())
                             : strides_.end();
      const std::optional<long> exponent = power.exponent.toLong();
      if (found == strides_.end() || !exponent)
        return std::nullopt;
      own *= found->second.pow(*exponent);
    }
    common = common.isZero() ? own : gcd(common, own);
  }
  return common;
}

Formula Strides::tighten(const Formula &formula) const {
  if (empty())
    return formula;
  return formula.mapComparisons([&](const Formula &part) {
    const algebra::Offset offset = algebra::offsetOf(part.difference());
    const std::optional<Rational> stride = strideOf(offset.form);
    if (!stride)
      return part;
    const Rational steps = offset.level / *stride;
    const Relation relation = part.relation();
    if (relation == Relation::Equal)
      return steps.isInteger() ? part : Formula::constant(false);
    const bool keepsLevel = admits(relation, 0);
    const Rational below = keepsLevel ? steps.floor() : steps.ceil() - 1;
    const Rational above = keepsLevel ? steps.ceil() : steps.floor() + 1;
    std::vector<Formula> sides;
    if (admits(relation, -1))
      sides.push_back(Formula::compare(offset.form, Relation::LessEqual, below * *stride));
    if (admits(relation, 1))
      sides.push_back(Formula::compare(offset.form, Relation::GreaterEqual, above * *stride));
    return Formula::any(std::move(sides));
  });
}

bool Strides::keepPreservedBy(const ir::Mode *source, const ir::Effect &effect,
                              const ir::Mode &target) {
  const Strides before = source == nullptr ? Strides() : restingIn(*source);
  const std::vector<ir::Assignment> values = ir::entryValues(source, effect, target);
  bool keepsAll = true;
  for (const auto &[state, stride] : restingIn(target).strides_) {
    const std::optional<Rational> found = before.strideOf(ir::assign(Expr(state), values));
    if (!found || !(*found / stride).isInteger()) {
      strides_.erase(state);
      keepsAll = false;
    }
  }
  return keepsAll;
}

bool Strides::keepPreserved(const ir::AutomatonComponent &component) {
  const size_t count = strides_.size();
  for (bool isStable = false; !isStable && !empty();) {
    isStable = true;
    for (const ir::Start &start : component.initial)
      isStable &= keepPreservedBy(nullptr, start, component.mode(start.target));
    for (const ir::Jump &jump : component.jumps)
      isStable &= keepPreservedBy(&component.mode(jump.source), jump, component.mode(jump.target));
  }
  return strides_.size() == count;
}

bool StridedCase::holds(const Formula &question) {
  if (strides_.empty())
    return inner_.holds(question);
  const Formula yes = strides_.tighten(question);
  const Formula no = strides_.tighten(!question);
  if (yes == question && no == !question)
    return inner_.holds(question);
  const bool mayHold = assumptions().allows(yes);
  const bool answer = mayHold == assumptions().allows(no) ? inner_.holds(question) : mayHold;
  inner_.assume(answer ? yes : no);
  return answer;
}

} // namespace hydlac::passes
