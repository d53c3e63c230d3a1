#include "verify/exact/case.h"

#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

#include <cmath>

namespace hydlac::verify::exact {

using algebra::Undecided;

namespace {

/// Empty where none is found, and then no Zeno behaviour is reported.
algebra::Point anyPoint(const algebra::Region &region, const std::vector<Symbol> &parameters) {
  try {
    return parameters.empty() ? algebra::Point()
                              : region.sample(parameters).value_or(algebra::Point());
  } catch (const Undecided &) {
    return {};
  }
}

} // namespace

std::optional<double> ZenoWatch::observe(const Expr &time, const Expr &limit,
                                         const algebra::Region &region,
                                         const std::vector<Symbol> &parameters) {
  constexpr size_t window = 24;
  constexpr double tinyShare = 1e-7;
  if (++events_ % window != 0)
    return std::nullopt;
  const Expr span = time - std::exchange(windowStart_, time);
  const std::optional<Expr> lastSpan = std::exchange(lastSpan_, span);
  if (!lastSpan || span == *lastSpan)
    return std::nullopt;
  const algebra::Point point =
      anyPoint(region, span.isConstant() && time.isConstant() ? std::vector<Symbol>() : parameters);
  const auto size = [&](const Expr &value) {
    return algebra::approximate(value.substitute([&](Symbol symbol) -> std::optional<Expr> {
      const auto found = llvm::find_if(point, [&](const auto &p) { return p.first == symbol; });
      return found == point.end() ? std::nullopt : std::optional(found->second);
    }));
  };
  const double ratio = size(span) / size(*lastSpan);
  const double rest = size(span) * ratio / (1 - ratio);
  if (ratio < 1 && size(span) < tinyShare * size(time) && size(limit - time) > 1000 * rest)
    return size(time) + rest;
  return std::nullopt;
}

Case::Case(semantics::System &system) : schedule(system.components.size()) {
  parts.reserve(system.components.size());
  for (const auto &dynamics : system.components) {
    hits.push_back({static_cast<uint32_t>(parts.size())});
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
  return options.assertion.mapComparisons([&](const Formula &comparison) {
    const std::optional<Expr> value = substituteAll(
        comparison.difference(), [&](Symbol symbol) { return valueOf(state, symbol); });
    return value ? Formula::compare(*value, comparison.relation()) : Formula();
  });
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

void Run::branchOut(Case &&state, bool mayFork, Step step, std::vector<Case> &results) const {
  const algebra::Region region = state.region;
  algebra::forEachBranch(region, [&](algebra::Branch &branch) {
    HYDLAC_ASSERT(mayFork || !state.parts.empty(), "only a case with parameters is split");
    Case own = mayFork ? Case(state) : Case(std::move(state));
    std::vector<Case> others;
    CaseDecider decider(branch, options.arithmetic);
    const auto breakdown = breakdownOf([&] {
      algebra::checkInterrupt();
      step(own, decider, others);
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
