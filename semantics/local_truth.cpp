#include "semantics/local_truth.h"

#include "algebra/solve/elimination.h"

#include <algorithm>

namespace hydlac::semantics {
namespace {

using algebra::Expr;
using algebra::Formula;
using algebra::Relation;
using algebra::Symbol;

/// Derivatives that eliminate no variable may go on for ever, and they grow fast.
constexpr size_t maxNonlinearDerivatives = 5;
constexpr size_t maxDerivativeSize = 4'000;

/// A difference and its Lie derivatives, each simplified where those before it vanish.
struct DerivativeChain {
  std::vector<Expr> members;
  /// True if all further derivatives vanish where the members do.
  bool isComplete = false;
};

std::optional<Expr> lieDerivative(const Expr &value, RateOf rateOf) {
  bool known = true;
  Expr rate = value.derivative([&](Symbol symbol) -> Expr {
    if (symbol.kind() == Symbol::Kind::Time || symbol.kind() == Symbol::Kind::Parameter)
      return symbol.kind() == Symbol::Kind::Time ? 1 : 0;
    const std::optional<Expr> own = rateOf(symbol);
    known = known && own.has_value();
    return own.value_or(0);
  });
  return known ? std::optional(std::move(rate)) : std::nullopt;
}

DerivativeChain chainOf(Expr member, RateOf rateOf) {
  DerivativeChain chain;
  algebra::ZeroSet zeros;
  size_t nonlinear = 0;
  for (;;) {
    chain.members.push_back(member);
    if (member.isConstant()) {
      chain.isComplete = true;
      return chain;
    }
    const std::optional<Expr> rate = lieDerivative(member, rateOf);
    if (rate && rate->isConstant()) {
      member = *rate;
      continue;
    }
    nonlinear += zeros.add(member) ? 0 : 1;
    const std::optional<Expr> next = rate ? zeros.reduce(*rate) : std::nullopt;
    if (!next || (!next->isConstant() &&
                  (nonlinear > maxNonlinearDerivatives || next->size() > maxDerivativeSize)))
      return chain;
    member = *next;
  }
}

LocalTruth nearComparison(const Formula &comparison, RateOf rateOf, bool looksBack) {
  const DerivativeChain chain = chainOf(comparison.difference(), rateOf);
  const auto strict = static_cast<unsigned>(comparison.relation()) & 5U;
  LocalTruth result{
      Formula::constant(chain.isComplete && algebra::admits(comparison.relation(), 0)),
      Formula::constant(!chain.isComplete)};
  for (size_t order = chain.members.size(); order-- > 0;) {
    const Expr member = looksBack && order % 2 == 1 ? -chain.members[order] : chain.members[order];
    const Formula vanishes = Formula::compare(member, Relation::Equal);
    result.holds = vanishes && result.holds;
    result.unsettled = vanishes && result.unsettled;
    if (strict != 0)
      result.holds = Formula::compare(member, static_cast<Relation>(strict)) || result.holds;
  }
  return result;
}

LocalTruth near(const Formula &condition, RateOf rateOf, bool looksBack) {
  if (condition.kind() == Formula::Kind::Compare)
    return nearComparison(condition, rateOf, looksBack);
  if (condition.parts().empty())
    return {condition};
  std::vector<Formula> surely;
  std::vector<Formula> possibly;
  for (const Formula &part : condition.parts()) {
    const LocalTruth inner = near(part, rateOf, looksBack);
    surely.push_back(inner.holds);
    possibly.push_back(inner.holds || inner.unsettled);
  }
  const auto join = condition.kind() == Formula::Kind::And ? Formula::all : Formula::any;
  const Formula must = join(std::move(surely));
  const Formula may = join(std::move(possibly));
  return {must, must == may ? Formula::constant(false) : may && !must};
}

void addTriggers(const Formula &condition, llvm::function_ref<bool(const Expr &)> staysZero,
                 std::vector<Expr> &found) {
  const auto add = [&](const Formula &comparison) {
    if (std::find(found.begin(), found.end(), comparison.difference()) == found.end())
      found.push_back(comparison.difference());
  };
  if (condition.kind() == Formula::Kind::Or) {
    for (const Formula &part : condition.parts())
      addTriggers(part, staysZero, found);
    return;
  }
  const auto isPassingEquation = [&](const Formula &part) {
    return part.kind() == Formula::Kind::Compare && part.relation() == Relation::Equal &&
           !staysZero(part.difference());
  };
  for (const Formula &part : condition.parts())
    if (isPassingEquation(part) ||
        (part.kind() == Formula::Kind::Or &&
         std::all_of(part.parts().begin(), part.parts().end(), isPassingEquation)))
      return part.forEachComparison(add);
  condition.forEachComparison(add);
}

} // namespace

LocalTruth justAfter(const Formula &condition, RateOf rateOf) {
  return near(condition, rateOf, false);
}

LocalTruth justBefore(const Formula &condition, RateOf rateOf) {
  return near(condition, rateOf, true);
}

std::vector<Expr> triggersOf(const Formula &condition, bool holds,
                             llvm::function_ref<bool(const Expr &)> staysZero) {
  std::vector<Expr> found;
  addTriggers(holds ? !condition : condition, staysZero, found);
  return found;
}

} // namespace hydlac::semantics
