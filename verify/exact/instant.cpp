// Point phases.

#include "algebra/logic/domain.h"
#include "algebra/term/print.h"
#include "semantics/implicit_values.h"
#include "semantics/run_limits.h"
#include "verify/exact/alternatives.h"

namespace hydlac::verify::exact {
namespace {

using algebra::Undecided;

/// The open symbols that become parameters. One that is a highest derivative or an input, and is
/// not tied to a lower order, is chosen anew at every moment, so it stays a range.
std::vector<Symbol> openParameters(const semantics::Instant &instant, const ComponentState &part) {
  const semantics::Dynamics &dynamics = part.dynamics();
  const semantics::SlotTable &slots = dynamics.slots();
  std::vector<Symbol> kept;
  const auto keep = [&](const std::vector<Symbol> &symbols) {
    for (const Symbol symbol : symbols)
      if (llvm::is_contained(instant.open, symbol) && !llvm::is_contained(kept, symbol))
        kept.push_back(symbol);
  };
  for (const Slot slot : instant.values.ids())
    if (instant.values[slot] && slots.hasDerivative(slot))
      keep(instant.values[slot]->symbols());
  for (const Symbol symbol : instant.bounds.symbols())
    if (part.interval() && !llvm::is_contained(part.interval()->open, symbol))
      keep({symbol});
  for (size_t next = 0; next < kept.size(); ++next)
    for (const Formula &bound : instant.bounds.conjuncts())
      if (llvm::is_contained(bound.symbols(), kept[next]))
        keep(bound.symbols());
  return kept;
}

/// Returns the bounds on the parameters that it makes.
Formula enter(Case &state, ComponentState &part, semantics::Instant instant, const Run &run) {
  // Enclosures find implicit values: after the first instant, and instead of any other.
  const semantics::ImplicitValues implicit(instant);
  if (!implicit.empty() && !instant.isFirst)
    throw implicit.noClosedForm();
  std::vector<Symbol> kept =
      instant.open.empty() ? std::vector<Symbol>() : openParameters(instant, part);
  std::erase_if(kept, [&](Symbol symbol) { return implicit.determines(symbol); });
  const auto opened = [&](Symbol symbol) -> std::optional<Expr> {
    if (llvm::is_contained(kept, symbol))
      return run.openValue(state, symbol, state.number);
    return std::nullopt;
  };
  std::vector<Formula> bounds = implicit.without(instant.bounds).conjuncts();
  std::erase_if(bounds, [&](const Formula &bound) {
    return llvm::none_of(bound.symbols(), [&](Symbol s) { return llvm::is_contained(kept, s); });
  });
  part.enter(std::move(instant), state.now, state.epoch, opened);
  return Formula::all(std::move(bounds)).substitute([&](Symbol symbol) -> std::optional<Expr> {
    if (symbol.kind() == Symbol::Kind::Variable)
      return opened(symbol);
    std::optional<Expr> value = run.valueOf(state, symbol);
    if (!value)
      throw Undecided(Undecided::Cause::Unsupported,
                      "a bound reads " + symbol.toString() + ", which nothing determines");
    return value;
  });
}

std::vector<semantics::Instant> resolve(Case &state, const Hit &hit, CaseDecider &decider) {
  ComponentState &part = state.parts[hit.component];
  // Left limits are read as `x-`, so a surface is known in that spelling too.
  std::vector<Expr> zeros;
  for (const Expr &surface : hit.surfaces)
    if (!part.placeOn(surface, state.now, state.epoch))
      zeros.push_back(Formula::compare(surface.substitute(
                                           [](Symbol symbol) { return Expr(symbol.leftLimit()); }),
                                       algebra::Relation::Equal)
                          .difference());
  const auto leftLimit = [&](Slot slot) { return part.leftLimit(slot, state.now, state.epoch); };
  StateOracle oracle(part.dynamics(), leftLimit, state.now, state.epoch, zeros, decider);
  return part.interval() ? part.dynamics().resolveInstant(*part.interval(), hit.gates, oracle)
                         : part.dynamics().resolveStart(oracle);
}

void resolveAll(Case &state, CaseDecider &decider, std::vector<Case> &others, const Run &run) {
  std::vector<std::vector<semantics::Instant>> lists;
  for (const Hit &hit : state.hits) {
    const semantics::Instant &first = lists.emplace_back(resolve(state, hit, decider)).front();
    if (!first.isSolved) {
      state.ending = ir::Ending::Inconsistency;
      state.conflict = first.conflict;
      return;
    }
  }
  auto choices = combinations(std::move(lists), run.options.followAll,
                              [](const semantics::Instant &instant) { return instant.bounds; });
  others.insert(others.end(), choices.size() - 1, state);
  for (size_t choice = 0; choice < choices.size(); ++choice) {
    Case &own = choice == 0 ? state : others[choice - 1];
    for (size_t i = 0; i < own.hits.size(); ++i)
      own.newBounds = own.newBounds && enter(own, own.parts[own.hits[i].component],
                                             std::move(choices[choice][i]), run);
  }
}

/// Times that depend on parameters are judged at a sample point, and not at all if none is found.
void stopIfZeno(Case &state, const CaseDecider &decider, const std::optional<Expr> &limit) {
  std::optional<algebra::Point> point;
  bool isSampled = false;
  const auto estimate = [&](const Expr &time) {
    if (!time.isConstant() && !std::exchange(isSampled, true))
      algebra::succeeds([&] { point = decider.branch().region().sample(state.parameters); });
    return algebra::approximate(point ? algebra::valueAt(time, *point) : time);
  };
  const std::optional<double> end =
      state.zeno.endWindow(decider.standardPart(state.epoch + state.now.time), limit, estimate);
  if (!end)
    return;
  state.ending = ir::Ending::Zeno;
  state.reason =
      semantics::describeZeno("t = " + algebra::toDecimal(algebra::Rational::fromDouble(*end), 6) +
                              (state.parameters.empty() ? "" : " (at sample parameters)"));
}

/// Narrows the region by the bounds of new parameters, and finds whether the path ends here.
void conclude(Case &state, CaseDecider &decider, const Run &run) {
  const RunOptions &options = run.options;
  if (state.isSeam) {
    state.ending = state.endsOnLimit ? ir::Ending::TimeLimit : ir::Ending::None;
    return;
  }
  std::vector<Symbol> fresh = state.parameters;
  std::erase_if(fresh, [&](Symbol parameter) { return parameter.phase() != state.number; });
  if (!decider.branch().assume(std::exchange(state.newBounds, {}))) {
    state.parts.clear();
    return;
  }
  if (options.arithmetic != nullptr && !fresh.empty())
    options.arithmetic->introduce(fresh, decider.branch());
  const std::optional<Expr> &limit = options.bound.time;
  const bool startsOnLimit =
      state.number == 1 && options.includesLastInstant && limit && decider.isZero(*limit);
  state.ending = semantics::endingOf(
      {.number = state.number,
       .failsAssertion = !options.assertion.isTrue() && !decider.holds(run.assertionIn(state)),
       .isOutOfTime = state.endsOnLimit || startsOnLimit},
      options.bound);
  if (state.ending == ir::Ending::None && semantics::endsZenoWindow(state.number, options.bound))
    stopIfZeno(state, decider, limit);
}

bool isSameInstant(const Case &a, const Case &b) {
  return a.newBounds == b.newBounds && llvm::all_of(a.hits, [&](const Hit &hit) {
           const auto &one = a.parts[hit.component].instant();
           const auto &other = b.parts[hit.component].instant();
           return one && other ? isSameResolution(*one, *other) : one == other;
         });
}

} // namespace

std::vector<Case> nextInstants(Case &&state, const Run &run) {
  if (!state.isInstant) {
    state.isInstant = true;
    ++state.depth;
    state.number += state.isSeam ? 0 : 1;
    state.seams = state.isSeam ? state.seams + 1 : 0;
    state.now = *std::exchange(state.end, std::nullopt);
  }
  std::vector<Case> resolved;
  run.branchOut(
      std::move(state),
      [&](Case &own, CaseDecider &decider, std::vector<Case> &others, Run::KeepCopy) {
        resolveAll(own, decider, others, run);
      },
      resolved);
  mergeEqual(resolved, isSameInstant, [](Case &, const Case &) {});

  std::vector<Case> concluded;
  for (Case &own : resolved) {
    if (own.ending != ir::Ending::None)
      concluded.push_back(std::move(own));
    else
      run.branchOut(
          std::move(own),
          [&](Case &one, CaseDecider &decider, std::vector<Case> &, Run::KeepCopy) {
            conclude(one, decider, run);
          },
          concluded);
  }
  std::erase_if(concluded, [](const Case &own) { return own.parts.empty(); });
  // As in HyLaGI, the part that fails an assertion comes first.
  if (concluded.size() > 1 && resolved.size() == 1)
    std::stable_partition(concluded.begin(), concluded.end(),
                          [](const Case &own) { return own.ending == ir::Ending::Assertion; });
  return concluded;
}

} // namespace hydlac::verify::exact
