// What a store does where derivatives do not tell how its flow goes on.

#include "algebra/logic/domain.h"
#include "algebra/term/print.h"
#include "ir/budgets.h"
#include "semantics/guess.h"
#include "semantics/mode_flow.h"
#include "semantics/resolver/store.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {

using algebra::Undecided;

/// Is `value` a sum of multiples of what the flow keeps at zero?
bool Store::isKeptAlready(const Expr &value) const {
  return !value.isConstant() && algebra::isPolynomial(value) &&
         !algebra::isTooLongToFollow(value) && zeros_.generates(value);
}

bool Store::hasRunOutOfDerivatives() const {
  return conserved_.size() > continuity_.size() + budgets::spareDerivatives;
}

/// Where the flow determines all that steers `zero`, its derivatives can only fail or hold.
bool Store::isLeftToGuess(const Expr &zero) {
  return oracle_.guesses() && !conserved_.empty() &&
         (hasRunOutOfDerivatives() || algebra::isTooLongToFollow(zero)) &&
         algebra::breaksOf(zero).empty() && !isDrivenByInput(zero);
}

bool Store::isConsistentBeyond(const Store &base) const {
  for (const Formula &condition : doubts_)
    if (isConsistent() && !llvm::is_contained(base.doubts_, condition))
      throw Undecided(Undecided::Cause::Unsupported,
                      "cannot tell whether the flow goes on with " + algebra::toString(condition));
  return isConsistent();
}

void Store::doubtBoundaries() {
  // An inequality on a state whose rate is open restricts that rate, and stays watched.
  const bool hasOpenRate = llvm::any_of(continuity_, [&](const Continuity &demand) {
    ModuleSet unused;
    return isState(demand.slot) && !rateOf(setting_.rules.slots()[demand.slot], unused);
  });
  for (size_t index = 0; index < surely_.size() && !hasOpenRate; ++index)
    if (!oracle_.holds(surely_[index]))
      doubts_.push_back(unsettled_[index].formula);
}

/// From a pole of its own rate a state can have many courses: y' = y/t has all lines through 0.
void Store::refuseSingularStart() {
  ModuleSet unused;
  for (const Continuity &demand : continuity_) {
    const Symbol state = setting_.rules.slots()[demand.slot];
    const std::optional<Expr> rate = isInterval() ? rateOf(state, unused) : std::nullopt;
    if (!rate || algebra::isPolynomial(*rate) || hasUnknown(*rate))
      continue;
    const auto steersItself = [&] {
      const auto steering =
          algebra::steeringOf(*rate, [&](Symbol symbol) { return rateOf(symbol, unused); });
      return !steering || llvm::is_contained(*steering, state);
    };
    const Formula atPole = algebra::leapsOf(*rate, [](const Expr &) { return false; });
    if (!atPole.isFalse() && (rate->dependsOn(state) || steersItself()) &&
        algebra::ask(oracle_, atPole))
      throw Undecided(Undecided::Cause::Unsupported, "the rate of " + state.toString() +
                                                         " starts at a pole, so the flow may have "
                                                         "several solutions");
  }
}

/// An analytic flow leaves a surface at once or never. Any other may rest on it and leave at a time
/// that no guard marks, as x' = x^(1/2) may at 0, so no choice of jumps would have all of its runs.
void Store::requireAnalyticFlow() {
  ModuleSet unused;
  std::vector<Formula> singular;
  const auto smoothRate = [&](Symbol state) -> std::optional<Expr> {
    std::optional<Expr> rate = rateOf(state, unused);
    if (!rate || !algebra::breaksOf(*rate).empty())
      return std::nullopt;
    singular.push_back(singularitiesOf(*rate));
    return rate;
  };
  bool mayGuess = oracle_.guesses();
  for (const Formula &condition : doubts_)
    condition.forEachComparison([&](const Formula &part) {
      mayGuess = mayGuess && algebra::steeringOf(part.difference(), smoothRate);
    });
  if (!mayGuess || algebra::ask(oracle_, Formula::any(std::move(singular))))
    throw Undecided(Undecided::Cause::Unsupported,
                    "cannot tell whether an inequality goes on holding at its boundary");
}

/// One guess is for all doubts together.
void Store::guess() {
  ModuleSet unused;
  std::vector<std::pair<Symbol, Expr>> rates;
  for (const Continuity &demand : continuity_) {
    const Symbol state = setting_.rules.slots()[demand.slot];
    if (const std::optional<Expr> rate = rateOf(state, unused))
      rates.emplace_back(state, *rate);
  }
  std::vector<Formula> conditions = doubts_;
  conditions.push_back(bounds());
  if (!algebra::ask(oracle_, guessFor(conditions, rates), Relation::Greater))
    conflict_ = wholeSupport_;
}

} // namespace hydlac::semantics::resolver
