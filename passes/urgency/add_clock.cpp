#include "algebra/number/numeric.h"
#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"

namespace hydlac::passes {
namespace {

constexpr int irrationalDigits = 12;

/// A writer would round an irrational bound to the nearest decimal, which may be too small.
Expr roundedUp(const Expr &time) {
  if (time.asRational() != nullptr)
    return time;
  const std::string decimal = toDecimal(time, irrationalDigits, algebra::Rounding::Up);
  return algebra::Rational::parse(decimal).value_or(0);
}

} // namespace

void addClock(ir::Network &network, const std::optional<Expr> &timeBound) {
  const auto fixesSomething = [](const ir::StatePredicate &states) {
    return llvm::any_of(states.condition.conjuncts(), [](const Formula &each) {
      return each.relation() == Relation::Equal && each.symbols().size() == 1;
    });
  };
  if (!timeBound && !llvm::is_contained(ir::freeVariablesOf(network), Symbol::time()) &&
      llvm::all_of(network.initial, fixesSomething))
    return;
  const Formula inTime =
      timeBound ? Formula::compare(Symbol::time(), Relation::LessEqual, roundedUp(*timeBound))
                : Formula();
  ir::Process &plant = network.processes.front();
  plant.variables.push_back(Symbol::time());
  for (ir::Location &location : plant.locations) {
    location.flow.push_back({Symbol::time(), 1});
    if (location.kind == ir::Location::Kind::Lasting)
      location.invariant = conjoin(location.invariant, inTime);
  }
  for (ir::StatePredicate &states : network.initial)
    states.condition = states.condition && isZero(Symbol::time());
}

} // namespace hydlac::passes
