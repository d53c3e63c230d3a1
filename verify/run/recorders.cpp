#include "verify/run/recorders.h"

#include "semantics/property.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using ir::Expr;
using ir::Symbol;

std::vector<ir::Binding> valuesAfter(const PhaseView &phase, const Expr &elapsed) {
  std::vector<ir::Binding> values = phase.values();
  for (ir::Binding &binding : values)
    if (binding.value.exact && !phase.isInstant)
      binding.value.exact = binding.value.exact->substitute(Symbol::elapsed(), elapsed);
  return values;
}

/// A parameter that an interval makes for its start also shows at the instant before.
void showNewParameters(const PhaseView &interval, ir::Phase &instant) {
  for (const Symbol parameter : interval.parameters) {
    const auto place = llvm::lower_bound(instant.parameters, parameter);
    if (place != instant.parameters.end() && *place == parameter)
      continue;
    instant.parameters.insert(place, parameter);
    const Symbol variable = Symbol::variable(parameter.name(), parameter.order());
    const auto at = llvm::partition_point(instant.values, [&](const ir::Binding &binding) {
      return std::pair(binding.variable.order(), binding.variable) <
             std::pair(variable.order(), variable);
    });
    instant.values.insert(at, {variable, {Expr(parameter)}});
  }
}

std::string describeConflict(const ir::Program &program, const PhaseView &phase) {
  std::string names;
  for (const ir::ModuleId module : phase.fired())
    names += (names.empty() ? "" : ", ") + program.module(module).name;
  if (names.empty())
    return "no solution: the assumption excludes every initial value";
  const std::string when =
      phase.start.isConstant()
          ? (phase.isInstant ? "at t = " : "just after t = ") + algebra::toDecimal(phase.start, 10)
          : "in phase " + std::to_string(phase.number);
  return "no solution " + when + ": the modules in conflict are " + names;
}

} // namespace

TraceRecorder::TraceRecorder(const ir::Program &program, const ir::RunBound &bound)
    : trace_{&program, bound} {}

Continuation TraceRecorder::record(const PhaseView &view) {
  ir::Phase phase{view.isInstant, {view.start}};
  phase.parameters = view.parameters;
  phase.region = view.region;
  phase.ending = view.ending;
  phase.reason = view.reason;
  const auto breakdown = breakdownOf([&] {
    phase.values = valuesAfter(view, Symbol::time() - view.start);
    if (view.duration)
      phase.end = ir::Quantity{view.start + *view.duration};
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
    if (!view.isInstant && view.siblings == 1)
      showNewParameters(view, trace_.phases[view.parent - 1]);
  }
  return {index + 1U, stopsPath};
}

SnapshotRecorder::SnapshotRecorder(const ir::Program &program, const Expr &time)
    : snapshots_{&program, time} {}

RunOptions SnapshotRecorder::bounded(RunOptions options) const {
  options.bound = {std::nullopt, snapshots_.time};
  options.includesLastInstant = true;
  return options;
}

Continuation SnapshotRecorder::record(const PhaseView &phase) {
  if (phase.ending == ir::Ending::None || phase.ending == ir::Ending::NotSimulated)
    return {};
  ir::Snapshot snapshot{phase.parameters, phase.region, {}, phase.ending, phase.reason};
  const auto breakdown = breakdownOf([&] {
    if (phase.ending == ir::Ending::TimeLimit) {
      snapshot.values = valuesAfter(phase, phase.duration.value_or(0));
      snapshot.ending = ir::Ending::None;
    }
  });
  if (breakdown) {
    snapshot.ending = breakdown->ending();
    snapshot.reason = breakdown->reason;
  }
  if (phase.ending == ir::Ending::Inconsistency)
    snapshot.reason = describeConflict(*snapshots_.program, phase);
  snapshots_.states.push_back(std::move(snapshot));
  return {};
}

ir::Trace simulate(semantics::System &system, RunOptions options) {
  options.assertion = semantics::allOf(system.program->assertions);
  TraceRecorder recorder(*system.program, options.bound);
  execute(system, options, [&](const PhaseView &phase) { return recorder.record(phase); });
  return std::move(recorder.trace());
}

ir::Snapshots stateAt(semantics::System &system, const Expr &time, const RunOptions &options) {
  SnapshotRecorder recorder(*system.program, time);
  execute(system, recorder.bounded(options),
          [&](const PhaseView &phase) { return recorder.record(phase); });
  return std::move(recorder.snapshots());
}

} // namespace hydlac::verify
