#include "verify/induction/conserved.h"

#include "algebra/solve/elimination.h"
#include "ir/budgets.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using ir::Expr;
using ir::Symbol;

/// The combinations of the functions offered to it whose rate along a flow is zero.
class Kernel {
public:
  explicit Kernel(const semantics::ModeFlow &flow) : flow_(flow) {}

  /// True if `function` and earlier ones combine to a conserved quantity.
  bool offer(const Expr &function) {
    const std::optional<Expr> rate = flow_.rateOf(function);
    if (!rate || rate->hasDenominator())
      return false;
    const std::optional<Expr> conserved = rates_.add(*rate, function);
    if (conserved)
      quantities.push_back(*conserved);
    return conserved.has_value();
  }

  std::vector<Expr> quantities;

private:
  const semantics::ModeFlow &flow_;
  algebra::RowEchelon rates_;
};

} // namespace

std::vector<Expr> conservedQuantities(const ir::Mode &mode, bool usesTime) {
  const semantics::ModeFlow flow(mode);
  std::vector<Symbol> moving;
  std::vector<Symbol> clocks;
  std::vector<Symbol> resting;
  for (const ir::Assignment &state : mode.flow) {
    if (ir::lookUp(mode.fixed, state.target) != nullptr)
      continue;
    const bool isClock = state.value.isConstant() && state.target.order() == 0;
    (state.value.isZero() ? resting : isClock ? clocks : moving).push_back(state.target);
  }
  if (usesTime)
    clocks.push_back(Symbol::time());
  llvm::append_range(moving, clocks);

  // A state that a linear quantity ties to the others would only repeat their products.
  Kernel kernel(flow);
  std::vector<Symbol> factors;
  for (const Symbol state : moving)
    if (!kernel.offer(state))
      factors.push_back(state);
  std::vector<Expr> angles;
  for (const ir::Assignment &state : mode.flow)
    for (const algebra::Atom atom : state.value.atoms())
      if ((atom.kind() == algebra::Atom::Kind::Sin || atom.kind() == algebra::Atom::Kind::Cos) &&
          !flow.isAtRest(atom.argument()) && !llvm::is_contained(angles, atom.argument())) {
        angles.push_back(atom.argument());
        kernel.offer(algebra::sin(atom.argument()));
        kernel.offer(algebra::cos(atom.argument()));
      }
  if (factors.size() + resting.size() > budgets::statesInProducts)
    return std::move(kernel.quantities);
  for (size_t index = 0; index < factors.size(); ++index) {
    for (const Symbol other : resting)
      kernel.offer(Expr(factors[index]) * other);
    for (size_t other = 0; other <= index; ++other)
      kernel.offer(Expr(factors[index]) * factors[other]);
  }
  return std::move(kernel.quantities);
}

std::vector<Expr> dissipatedQuantities(const ir::Mode &mode) {
  ir::Mode undamped = mode;
  for (ir::Assignment &state : undamped.flow)
    if (const auto coefficients = state.value.coefficientsIn(state.target);
        coefficients && coefficients->size() > 1)
      state.value = coefficients->front();
  return undamped.flow == mode.flow ? std::vector<Expr>{} : conservedQuantities(undamped, false);
}

} // namespace hydlac::verify
