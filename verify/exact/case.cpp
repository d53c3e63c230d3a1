#include "verify/exact/case.h"

#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::exact {

Case::Case(semantics::System &system) : schedule(system.components.size()) {
  parts.reserve(system.components.size());
  for (const auto &dynamics : system.components) {
    hits.push_back({parts.nextId()});
    parts.emplace_back(*dynamics);
  }
}

std::optional<Expr> Run::valueOf(const Case &state, Symbol symbol) const {
  if (symbol == Symbol::time())
    return state.epoch + state.now.time + (state.isInstant ? Expr() : Expr(Symbol::elapsed()));
  const auto place = layout.find(symbol);
  if (!place)
    return std::nullopt;
  const ComponentState &part = state.parts[place->first];
  const bool isLeft = symbol.kind() == Symbol::Kind::LeftLimit;
  const unsigned missing = symbol.order() - part.dynamics().slots()[place->second].order();
  if (state.isInstant && missing == 0)
    return isLeft ? part.leftLimit(place->second, state.now, state.epoch)
                  : part.value(place->second, state.now, state.epoch);
  if (!part.interval() || (state.isInstant && part.instant() && !isLeft))
    return std::nullopt;
  std::optional<Expr> course = part.course(place->second, state.now, state.epoch);
  for (unsigned order = 0; course && order < missing; ++order)
    course = course->derivative(Symbol::elapsed());
  return course && state.isInstant ? course->substitute(Symbol::elapsed(), 0) : course;
}

Formula Run::assertionIn(const Case &state) const {
  return assertion.isUnrefuted(
      {[&](Symbol symbol) { return valueOf(state, symbol); }, state.isInstant});
}

Expr Run::openValue(Case &state, Symbol symbol, size_t phase) const {
  const Symbol parameter =
      Symbol::parameter(symbol.name(), symbol.order(), static_cast<unsigned>(phase));
  for (const auto &[fixed, value] : options.fixedParameters)
    if (fixed == parameter)
      return value;
  const auto at = llvm::lower_bound(state.parameters, parameter);
  if (at == state.parameters.end() || *at != parameter)
    state.parameters.insert(at, parameter);
  return parameter;
}

void Run::branchOut(Case &&state, Step step, std::vector<Case> &results) const {
  const algebra::Region region = state.region;
  bool isKept = isSymbolic(state);
  algebra::forEachBranch(region, [&](algebra::Branch &branch) {
    HYDLAC_ASSERT(isKept || !state.parts.empty(), "only a case with parameters is split");
    Case own = isKept ? Case(state) : Case(std::move(state));
    // NOLINTNEXTLINE(bugprone-use-after-move): it is only assigned to.
    const auto keepCopy = [&] {
      if (!std::exchange(isKept, true))
        state = own;
    };
    std::vector<Case> others;
    CaseDecider decider(branch, options.arithmetic);
    const auto breakdown = breakdownOf([&] {
      algebra::checkInterrupt();
      step(own, decider, others, keepCopy);
    });
    if (breakdown) {
      others.clear();
      own.ending = breakdown->ending();
      own.cause = breakdown->cause;
      own.reason = breakdown->reason;
    }
    results.push_back(std::move(own));
    results.back().region = branch.region();
    for (Case &other : others) {
      other.region = branch.region();
      results.push_back(std::move(other));
    }
  });
}

} // namespace hydlac::verify::exact
