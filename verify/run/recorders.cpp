#include "verify/run/recorders.h"

#include "ir/results/bindings.h"
#include "ir/results/ending.h"
#include "semantics/property.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using ir::Expr;
using ir::Symbol;

/// A parameter that an interval makes for its start also shows at the instant before.
void showNewParameters(const ObservedPhase &interval, ir::Phase &instant) {
  for (const Symbol parameter : interval.parameters) {
    const auto place = llvm::lower_bound(instant.parameters, parameter);
    if (place != instant.parameters.end() && *place == parameter)
      continue;
    instant.parameters.insert(place, parameter);
    const Symbol variable = Symbol::variable(parameter.name(), parameter.order());
    instant.values.insert(ir::placeAmong(instant.values, variable), {variable, {Expr(parameter)}});
  }
}

std::string whenOf(const ObservedPhase &phase) {
  const std::optional<Expr> start = phase.startTime().exact;
  if (!start || !start->isConstant())
    return "in phase " + std::to_string(phase.number);
  return (phase.isInstant ? "at t = " : "just after t = ") + algebra::toDecimal(*start, 10);
}

} // namespace

TraceRecorder::TraceRecorder(const ir::Program &program, const ir::RunBound &bound, Seams seams)
    : trace_{&program, bound}, seams_(seams) {}

Continuation TraceRecorder::record(const ObservedPhase &view) {
  if (view.isSeam && seams_ == Seams::LeftOut && view.ending == ir::Ending::None)
    return {view.parent};
  ir::Phase phase{view.isInstant, view.startTime()};
  phase.parameters = view.parameters;
  phase.region = view.region;
  phase.ending = view.ending;
  phase.reason = view.reason;
  const auto breakdown = breakdownOf([&] {
    phase.values = view.values();
    phase.slices = view.slices();
    phase.end = view.endTime();
    phase.isEndless = view.isEndless;
    phase.dropped = view.dropped();
    phase.fired = view.fired();
  });
  if (breakdown) {
    phase.ending = breakdown->ending();
    phase.reason = breakdown->reason;
  }
  const bool stopsPath = phase.ending != ir::Ending::None;
  const auto index = static_cast<uint32_t>(trace_.phases.size());
  trace_.phases.push_back(std::move(phase));
  if (view.parent == 0) {
    trace_.roots.push_back(index);
  } else {
    trace_.phases[view.parent - 1].children.push_back(index);
    if (trace_.phases[view.parent - 1].isInstant && view.siblings == 1)
      showNewParameters(view, trace_.phases[view.parent - 1]);
  }
  return {index + 1U, stopsPath};
}

SnapshotRecorder::SnapshotRecorder(const ir::Program &program, const Expr &time)
    : snapshots_{&program, time} {}

RunOptions SnapshotRecorder::bounded(RunOptions options) const {
  options.bound = {std::nullopt, snapshots_.time};
  options.includesLastInstant = true;
  options.onlyFinalStates = true;
  return options;
}

Continuation SnapshotRecorder::record(const ObservedPhase &phase) {
  if (phase.ending == ir::Ending::None && !phase.mayHoldTimeLimit)
    return {};
  if (!phase.isAlternative)
    snapshots_.states.push_back({phase.parameters, phase.region});
  if (ir::Snapshot &state = snapshots_.states.back(); state.ending == ir::Ending::None)
    add(phase, state);
  return {};
}

void SnapshotRecorder::add(const ObservedPhase &phase, ir::Snapshot &state) const {
  const auto breakdown = breakdownOf([&] {
    if (phase.mayHoldTimeLimit)
      ir::widen(state.values, phase.finalValues());
  });
  const ir::Ending ending = breakdown ? breakdown->ending() : phase.ending;
  if (ending == ir::Ending::None || ending == ir::Ending::TimeLimit)
    return;
  // A trajectory that may have got to the time is not known to end before it.
  const bool isSure = state.values.empty() || ending == ir::Ending::Interrupted;
  state.values.clear();
  state.ending = isSure ? ending : ir::Ending::Undecided;
  state.reason = breakdown ? breakdown->reason : phase.reason;
  if (ending == ir::Ending::Inconsistency && state.reason.empty())
    state.reason = ir::describeConflict(*snapshots_.program, phase.fired(), whenOf(phase),
                                        ir::ConflictWording::State);
}

ir::Trace simulate(semantics::System &system, RunOptions options) {
  options.assertion = semantics::allOf(system.program->assertions);
  TraceRecorder recorder(*system.program, options.bound);
  execute(system, options, [&](const ExactPhase &phase) { return recorder.record(phase); });
  return std::move(recorder.trace());
}

ir::Snapshots stateAt(semantics::System &system, const Expr &time, const RunOptions &options) {
  SnapshotRecorder recorder(*system.program, time);
  execute(system, recorder.bounded(options),
          [&](const ExactPhase &phase) { return recorder.record(phase); });
  return std::move(recorder.snapshots());
}

} // namespace hydlac::verify
