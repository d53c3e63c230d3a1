#include "verify/equivalence/recorded_run.h"

#include "verify/run/recorders.h"

namespace hydlac::verify {
namespace {

using ir::Expr;
using ir::Formula;
using ir::Symbol;

OpenValues openValuesOf(const ExactPhase &phase, const semantics::System &system) {
  const auto known = [&](Symbol symbol) -> std::optional<Expr> {
    std::optional<Expr> value = phase.valueOf(symbol);
    if (!value || phase.isInstant)
      return value;
    return value->substitute(Symbol::elapsed(), Symbol::time() - phase.start);
  };
  OpenValues open;
  std::vector<Formula> parts;
  for (const ir::ComponentId id : system.components.ids()) {
    const semantics::Resolution &resolution = phase.resolution(id);
    const size_t count = open.variables.size();
    for (const semantics::Slot slot : resolution.values.ids()) {
      const Symbol variable = system.components[id]->slots()[slot];
      if (!resolution.values[slot] || phase.valueOf(variable))
        continue;
      open.variables.push_back(variable);
      parts.push_back(Formula::compare(variable, algebra::Relation::Equal,
                                       resolution.values[slot]->substitute(known)));
    }
    if (open.variables.size() > count)
      parts.push_back(resolution.bounds.substitute(known));
  }
  open.constraint = Formula::all(std::move(parts));
  return open;
}

} // namespace

RecordedRun recordRun(semantics::System &system, const RunOptions &options) {
  TraceRecorder recorder(*system.program, options.bound, TraceRecorder::Seams::Kept);
  std::vector<OpenValues> open;
  Symbol presumed;
  execute(system, options, [&](const ExactPhase &phase) {
    for (const ir::ComponentId id : system.components.ids())
      if (!phase.resolution(id).presumed.empty())
        presumed = phase.resolution(id).presumed.front();
    Continuation next = recorder.record(phase);
    open.resize(recorder.trace().phases.size());
    if (!phase.hasValues())
      return next;
    if (const auto breakdown = breakdownOf([&] { open.back() = openValuesOf(phase, system); })) {
      recorder.trace().phases.back().ending = breakdown->ending();
      recorder.trace().phases.back().reason = breakdown->reason;
      next.stopsPath = true;
    }
    return next;
  });
  return {std::move(recorder.trace()), std::move(open), presumed};
}

} // namespace hydlac::verify
