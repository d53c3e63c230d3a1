#include "verify/run/executor.h"

#include "algebra/stop.h"
#include "verify/exact/view.h"
#include "verify/run/interrupted_phase.h"

namespace hydlac::verify {
namespace {

using exact::Case;

/// Pushes `siblings` so that the first is on top.
void push(std::vector<Case> siblings, size_t parent, bool followAll, std::vector<Case> &stack) {
  for (size_t index = siblings.size(); index-- > 0;) {
    Case &state = siblings[index];
    state.parent = parent;
    state.sibling = index;
    state.siblings = siblings.size();
    if (index > 0 && !followAll)
      state.ending = ir::Ending::NotSimulated;
    stack.push_back(std::move(state));
  }
}

std::vector<ir::Binding> valuesAfter(const ExactPhase &phase, const ir::Expr &elapsed) {
  std::vector<ir::Binding> values = phase.closedForms();
  for (ir::Binding &binding : values)
    if (binding.value.exact && !phase.isInstant)
      binding.value.exact = binding.value.exact->substitute(ir::Symbol::elapsed(), elapsed);
  return values;
}

/// A stop request must not keep an open path from being shown.
exact::CaseView viewOf(const Case &state, const exact::Run &run) {
  try {
    return {state, run};
  } catch (const algebra::Stopped &) {
    const algebra::Reprieve reprieve;
    return {state, run};
  }
}

Continuation show(const ExactPhase &phase, const ExactObserver &observer) {
  try {
    return observer(phase);
  } catch (const algebra::Stopped &stop) {
    return {.stopsPath = true, .stopsRun = observer(InterruptedPhase(phase, stop)).stopsRun};
  }
}

} // namespace

std::optional<ir::Quantity> ExactPhase::endTime() const {
  return duration ? std::optional(ir::Quantity{start + *duration}) : std::nullopt;
}

std::vector<ir::Binding> ExactPhase::values() const {
  return valuesAfter(*this, ir::Symbol::time() - start);
}

std::vector<ir::Binding> ExactPhase::finalValues() const {
  return valuesAfter(*this, duration.value_or(0));
}

bool ExactPhase::hasValues() const {
  return ending != ir::Ending::Inconsistency && ending != ir::Ending::NotSimulated &&
         ending != ir::Ending::Interrupted && ending != ir::Ending::Undecided;
}

void execute(semantics::System &system, const RunOptions &options, const ExactObserver &observer) {
  if (options.bound.phases == 0U)
    return;
  const exact::Layout layout(system);
  const exact::Run run{options, layout, semantics::Property(options.assertion)};
  std::vector<Case> stack;
  try {
    push(exact::nextInstants(Case(system), run), 0, options.followAll, stack);
  } catch (const algebra::Stopped &stop) {
    observer(InterruptedPhase(stop));
  }
  while (!stack.empty()) {
    Case state = std::move(stack.back());
    stack.pop_back();
    const exact::CaseView view = viewOf(state, run);
    const Continuation next = show(view, observer);
    if (next.stopsRun)
      return;
    if (next.stopsPath || state.ending != ir::Ending::None)
      continue;
    if (next.region)
      state.region = *next.region;
    const bool isInstant = state.isInstant;
    try {
      push(isInstant ? exact::nextIntervals(std::move(state), run)
                     : exact::nextInstants(std::move(state), run),
           next.token, options.followAll, stack);
    } catch (const algebra::Stopped &stop) {
      if (observer(InterruptedPhase(view, next, stop)).stopsRun)
        return;
    }
  }
}

} // namespace hydlac::verify
