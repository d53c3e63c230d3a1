#include "passes/urgency/contact.h"

namespace hydlac::backends {
namespace {

constexpr size_t maxOrder = 6;
constexpr size_t maxDerivativeTerms = 200;

} // namespace

Contact::Contact(const ir::Mode &mode, const Expr &surface, Pruner &pruner)
    : derivatives_{surface} {
  const semantics::ModeFlow flow(mode);
  while (true) {
    const Formula flat = vanishesBelow(derivatives_.size()) && mode.inputBounds;
    if (!pruner.isPossible(flat)) {
      isComplete_ = true;
      return;
    }
    const std::optional<Expr> next = flow.rateOf(derivatives_.back());
    if (!next || (next->hasDenominator() && pruner.isPossible(flat && isZero(next->denominator()))))
      return;
    isComplete_ = !pruner.isPossible(flat && !isZero(*next));
    if (isComplete_ || derivatives_.size() > maxOrder || next->termCount() > maxDerivativeTerms)
      return;
    derivatives_.push_back(*next);
  }
}

Formula Contact::vanishesBelow(size_t order) const {
  std::vector<Formula> zeros;
  for (size_t index = 0; index < order; ++index)
    zeros.push_back(isZero(derivatives_[index]));
  return Formula::all(std::move(zeros));
}

Formula Contact::leavesTo(int side) const {
  Formula result = Formula::constant(false);
  for (const Expr &derivative : llvm::reverse(derivatives_))
    result = hasSign(derivative, side) || (isZero(derivative) && result);
  return result;
}

Formula Contact::arrivesFrom(int side, size_t order) const {
  if (order >= derivatives_.size())
    return Formula::constant(false);
  return vanishesBelow(order) && hasSign(derivatives_[order], order % 2 == 0 ? side : -side);
}

Formula Contact::arrivesFrom(int side) const {
  std::vector<Formula> ways;
  for (size_t order = 1; order < derivatives_.size(); ++order)
    ways.push_back(arrivesFrom(side, order));
  return Formula::any(std::move(ways));
}

Formula Contact::unsettled() const {
  return isComplete_ ? Formula::constant(false) : vanishesBelow(derivatives_.size());
}

} // namespace hydlac::backends
