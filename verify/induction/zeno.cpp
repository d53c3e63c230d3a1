#include "verify/induction/zeno.h"
#include "ir/budgets.h"

#include <llvm/ADT/STLExtras.h>
#include <map>

namespace hydlac::verify {
namespace {

using ir::Expr;
using ir::Jump;
using ir::Symbol;

class Pace {
public:
  explicit Pace(const semantics::InvariantSearch &search) : search_(search) {
    for (const Jump &jump : search.component().jumps)
      for (const ir::Assignment &reset : jump.reset)
        varying_.insert(reset.target);
    for (const ir::Mode &mode : search.component().modes) {
      varying_.insert(mode.inputs.begin(), mode.inputs.end());
      for (const ir::Assignment &state : mode.flow)
        if (!state.value.isZero())
          varying_.insert(state.target);
    }
  }

  /// Is the time from `arrival` to `next` at least some positive constant of the run?
  [[nodiscard]] bool isSlow(const semantics::Arrival &arrival, const Jump &next) const {
    const semantics::ModeFlow &flow = search_.flowIn(next.source);
    const std::optional<Expr> rate = flow.rateOf(next.surface);
    if (!rate || !semantics::singularitiesOf(*rate).isFalse())
      return false;
    const std::vector<Symbol> own = varyingIn(next.surface);
    const std::vector<Symbol> steering = varyingIn(*rate);
    const bool isLinear = own.size() == 1 && next.surface.derivative(own.front()).isConstant();
    if (!steering.empty() && !(isLinear && steering == own))
      return false;
    if (isLinear && own.front() == Symbol::time())
      return true;
    // Such a surface is approached monotonically, so a stay that starts on it never comes back.
    const Expr gap = arrival.premise.reduce(ir::assign(next.surface, arrival.values));
    if (varyingIn(gap).empty() || varyingIn(ir::assign(next.surface, arrival.values)).empty())
      return true;
    const algebra::PuncturedInterval span = arrival.premise.spanOf(gap);
    return (span.lower && span.lower->value > 0) || (span.upper && span.upper->value < 0);
  }

private:
  [[nodiscard]] std::vector<Symbol> varyingIn(const Expr &value) const {
    std::vector<Symbol> symbols = value.symbols();
    llvm::erase_if(symbols, [&](Symbol symbol) {
      return symbol.kind() == Symbol::Kind::Variable && varying_.count(symbol) == 0;
    });
    return symbols;
  }

  const semantics::InvariantSearch &search_;
  std::set<Symbol> varying_;
};

} // namespace

bool mayBeZeno(const semantics::InvariantSearch &search) {
  const ir::AutomatonComponent &component = search.component();
  if (component.jumps.size() > budgets::jumpsExaminedForZeno)
    return true;
  const Pace pace(search);
  const std::vector<ir::JumpId> taken = search.jumpsTaken();
  std::map<ir::JumpId, std::vector<ir::JumpId>> quickSuccessors;
  for (const ir::JumpId first : taken) {
    const semantics::Arrival arrival = search.arrivalBy(component.jump(first));
    std::vector<ir::JumpId> &successors = quickSuccessors[first];
    for (const ir::JumpId next : taken)
      if (component.jump(next).source == component.jump(first).target &&
          !pace.isSlow(arrival, component.jump(next)))
        successors.push_back(next);
  }
  // Jumps with no quick successor are peeled off until only cycles are left.
  for (bool isPeeled = true; std::exchange(isPeeled, false);)
    for (std::vector<ir::JumpId> &successors : llvm::make_second_range(quickSuccessors)) {
      const size_t count = successors.size();
      llvm::erase_if(successors, [&](ir::JumpId next) { return quickSuccessors.at(next).empty(); });
      isPeeled = isPeeled || successors.size() != count;
    }
  return llvm::any_of(quickSuccessors, [](const auto &entry) { return !entry.second.empty(); });
}

} // namespace hydlac::verify
