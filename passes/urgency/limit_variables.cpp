#include "ir/network/walk.h"
#include "passes/urgency/passes.h"

namespace hydlac::passes {
namespace {

/// A double holds little more.
constexpr long maxExponent = 299;

} // namespace

void limitVariables(ir::Network &network) {
  double largest = 10;
  ir::forEachExpression(network, [&](const ir::Expr &value, const ir::ExpressionSite &) {
    if (!value.hasDenominator())
      largest = std::max(largest, value.constantTerm().abs().toDouble());
  });
  long exponent = 2;
  for (double reached = 1; reached < largest && exponent < maxExponent; reached *= 10)
    ++exponent;
  const std::string limit =
      network.variableLimit.emplace(algebra::Rational(10).pow(exponent)).toString();
  network.warnings.push_back("dReach needs finite ranges, so every variable is kept between -" +
                             limit + " and " + limit + "; runs that leave them are lost");
}

} // namespace hydlac::passes
