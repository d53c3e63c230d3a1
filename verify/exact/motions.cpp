#include "verify/exact/motions.h"

#include "algebra/logic/domain.h"
#include "algebra/ode/closed_form.h"
#include "algebra/term/growth.h"
#include "semantics/implicit_values.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::exact {
namespace {

using algebra::Undecided;

/// The symbols with no course: those that are open, and the states that they drive.
std::vector<Symbol> undeterminedSymbols(const semantics::Interval &next,
                                        const semantics::Dynamics &dynamics) {
  std::vector<Symbol> undetermined = next.open;
  const std::vector<Symbol> inputs = next.bounds.symbols();
  for (size_t done = 0; done < undetermined.size(); ++done)
    for (const Slot state : next.states) {
      const Symbol cause = undetermined[done];
      const Symbol symbol = dynamics.slots()[state];
      if (!next.values[derivativeOf(state)]->dependsOn(cause) ||
          llvm::is_contained(undetermined, symbol))
        continue;
      if (llvm::is_contained(inputs, cause))
        throw Undecided(Undecided::Cause::NoClosedForm, "the flow of " + symbol.toString() +
                                                            " depends on " + cause.toString() +
                                                            ", which is only bounded");
      undetermined.push_back(symbol);
    }
  return undetermined;
}

void requireExplicitValues(const ComponentState &part, const semantics::Interval &next) {
  if (const semantics::ImplicitValues implicit(next); !implicit.empty())
    throw implicit.noClosedForm();
  if (!part.instant())
    return;
  if (const semantics::ImplicitValues implicit(*part.instant()); !implicit.empty())
    throw implicit.noClosedForm();
}

} // namespace

std::vector<Motion> solveMotions(const Case &state, const ComponentState &part,
                                 const semantics::Interval &next,
                                 const std::vector<Slot> &restarted, const Expr &origin,
                                 CaseDecider &decider, const Run &run) {
  const semantics::Dynamics &dynamics = part.dynamics();
  requireExplicitValues(part, next);
  const std::vector<Symbol> undetermined = undeterminedSymbols(next, dynamics);
  const auto startOf = [&](Slot slot) {
    const std::optional<Expr> value = part.value(slot, state.now, state.epoch);
    if (!value)
      throw Undecided(Undecided::Cause::Unsupported,
                      dynamics.slots()[slot].toString() + " has no value to start from");
    if (value->size() > run.options.maxValueSize ||
        (run.options.arithmetic == nullptr && algebra::isUnwieldy(*value)))
      throw Undecided(Undecided::Cause::TooLarge, "the exact values have outgrown the size limit");
    return decider.simplify(*value);
  };
  // States that drive these and go on as they were are constant.
  const auto heldValue = [&](Symbol symbol) -> std::optional<Expr> {
    const std::optional<Slot> slot = dynamics.slotOf(symbol);
    if (!slot || std::binary_search(restarted.begin(), restarted.end(), *slot))
      return std::nullopt;
    return startOf(*slot);
  };
  algebra::InitialValueProblem problem;
  std::vector<size_t> solved;
  for (size_t i = 0; i < restarted.size(); ++i) {
    const Symbol symbol = dynamics.slots()[restarted[i]];
    if (llvm::is_contained(undetermined, symbol))
      continue;
    solved.push_back(i);
    problem.states.push_back(symbol);
    problem.rates.push_back(next.values[derivativeOf(restarted[i])]->substitute(heldValue));
    problem.start.push_back(startOf(restarted[i]));
  }
  if (!llvm::all_of(problem.rates, algebra::isPolynomial))
    for (const semantics::Watch &watch : next.watches)
      problem.invariants.push_back(watch.holds ? watch.condition : !watch.condition);
  problem.startTime = state.epoch + state.now.time;
  std::vector<Expr> courses = algebra::solveInClosedForm(problem, decider);
  std::vector<Motion> motions(restarted.size());
  for (size_t i = 0; i < solved.size(); ++i) {
    Motion &motion = motions[solved[i]];
    motion = {origin, std::move(courses[i])};
    if (!dynamics.families().empty() && !run.isSymbolic(state))
      motion.line = lineOf(motion);
  }
  return motions;
}

} // namespace hydlac::verify::exact
