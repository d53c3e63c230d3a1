#include "verify/induction/k_induction.h"

#include "ir/budgets.h"
#include "semantics/mode_property.h"
#include "verify/induction/conserved.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

/// In a flow that is not polynomial as a whole, a state is tried for being so with this many terms.
constexpr size_t termsTried = 6;

/// Each derivative of a polynomial flow loses a state, or `t`.
size_t termsInTime(const ir::Mode &mode) {
  if (mode.flowClass == ir::FlowClass::ConstantRate)
    return 2;
  return mode.flowClass == ir::FlowClass::Polynomial ? mode.flow.size() + 2 : termsTried;
}

/// The value of `state` after `duration`, if its Taylor series has at most `terms` terms.
std::optional<Expr> polynomialMotion(const semantics::ModeFlow &flow, Symbol state,
                                     const Expr &duration, size_t terms) {
  Expr value;
  Expr power = 1;
  std::optional<Expr> derivative = state;
  for (size_t degree = 1; derivative && degree <= terms; ++degree) {
    value += *derivative * power;
    derivative = flow.rateOf(*derivative);
    if (derivative == Expr())
      return value;
    power *= duration / static_cast<long>(degree);
  }
  return std::nullopt;
}

/// What the sign of its rate says of where `state` is later.
Formula direction(const semantics::ModeFlow &flow, Symbol state, const algebra::Assumptions &inside,
                  StepSymbols &steps, size_t depth) {
  const std::optional<Expr> rate = flow.rateOf(state);
  if (!rate)
    return {};
  const Expr change = steps.marked(Expr(state), depth) - state;
  for (const Relation sign :
       {Relation::Greater, Relation::Less, Relation::GreaterEqual, Relation::LessEqual})
    if (inside.entails(Formula::compare(*rate, sign)))
      return Formula::compare(change, sign);
  if (!llvm::all_of(rate->symbols(), [&](Symbol s) { return s == state || flow.isAtRest(s); }))
    return {};
  // A state that steers itself alone never passes a point of rest.
  std::vector<Formula> ways;
  for (const Relation sign : {Relation::Greater, Relation::Less, Relation::Equal})
    ways.push_back(Formula::all({Formula::compare(*rate, sign), Formula::compare(change, sign),
                                 Formula::compare(steps.marked(*rate, depth), sign)}));
  return Formula::any(std::move(ways));
}

} // namespace

bool KInduction::isRefuted(const Formula &formula) const {
  return !algebra::Assumptions(refuter_).with(formula).arePossible();
}

Formula KInduction::flowOf(ir::ModeId id, size_t depth) {
  const ir::Mode &mode = search_.component().mode(id);
  const semantics::ModeFlow &flow = search_.flowIn(id);
  const algebra::Assumptions inside = algebra::Assumptions(refuter_).with(search_.allKnownOf(id));
  const Expr duration = symbols_.marked(Expr(Symbol::time()), depth) - Symbol::time();
  std::vector<Formula> parts{Formula::compare(duration, Relation::Greater)};
  bool isExact = true;
  for (const ir::Assignment &state : mode.flow) {
    const std::optional<Expr> later =
        polynomialMotion(flow, state.target, duration, termsInTime(mode));
    isExact = isExact && later;
    parts.push_back(later ? Formula::compare(symbols_.marked(Expr(state.target), depth),
                                             Relation::Equal, *later)
                          : direction(flow, state.target, inside, symbols_, depth));
  }
  if (!isExact)
    for (const Expr &quantity : conservedQuantities(mode, false))
      parts.push_back(
          Formula::compare(symbols_.marked(quantity, depth), Relation::Equal, quantity));
  return Formula::all(std::move(parts));
}

InvariantClaim KInduction::claim(size_t depth) const {
  InvariantClaim result{IdVector<ir::ModeId, ModeClaim>(search_.component().modes.size()), depth};
  for (const ir::ModeId id : result.modes.ids()) {
    if (!search_.reaches(id))
      continue;
    const ir::Mode &mode = search_.component().mode(id);
    const semantics::ModeFlow &flow = search_.flowIn(id);
    ModeClaim &own =
        result.modes[id] = {true, search_.factsOf(id), !flow.singularities().isFalse()};
    if (depth == 0)
      continue;
    for (const ir::Assignment &state : mode.flow)
      if (auto motion = polynomialMotion(flow, state.target, Symbol::elapsed(), termsInTime(mode)))
        own.motions.push_back({state.target, std::move(*motion)});
    if (own.motions.size() < mode.flow.size())
      own.conserved = conservedQuantities(mode, false);
  }
  return result;
}

bool KInduction::excludes(const ir::Start &start, const Formula &goal) const {
  return isRefuted(semantics::InvariantSearch::premiseOf(start) && goal);
}

bool KInduction::excludes(const ir::Jump &jump, const Formula &goal, size_t depth) {
  const Formula safe = impliedDuring(search_.component().mode(jump.source), property_);
  const Formula wasSafe = search_.flowIn(jump.source).mayHoldBefore(safe);
  return excludes(jump.source, Formula::all({search_.premiseOf(jump), goal, wasSafe}), depth);
}

bool KInduction::excludes(ir::ModeId id, const Formula &goal, size_t depth) {
  if (isRefuted(goal))
    return true;
  if (depth == 0 || ++steps_ > budgets::inductionSteps)
    return false;
  const ir::AutomatonComponent &component = search_.component();
  const ir::Mode &mode = component.mode(id);
  const Formula fromEntry = symbols_.marked(goal, depth) && flowOf(id, depth);
  for (const ir::Start &start : component.initial)
    if (start.target == id && !excludes(start, ir::assign(fromEntry, start.reset)))
      return false;
  for (const ir::JumpId taken : search_.jumpsTaken()) {
    const ir::Jump &jump = component.jump(taken);
    if (jump.target != id)
      continue;
    const ir::Mode &source = component.mode(jump.source);
    const Formula before = ir::assign(fromEntry, ir::entryValues(&source, jump, mode));
    if (!excludes(jump, before && holdsAtInstant(&source, jump, property_), depth - 1))
      return false;
  }
  return true;
}

} // namespace hydlac::verify
