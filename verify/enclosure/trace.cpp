#include "verify/enclosure/handover.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace enclosure {
namespace {

constexpr Budget splitting{48, 60'000'000, 8};
constexpr size_t mostSlices = 2048;

/// A few digits are enough for a slice, and keep it small.
algebra::Bounds roughBounds(const Ball &range) {
  const algebra::WorkingPrecision precision(56);
  return range.bounds();
}

void mergePairs(std::vector<ir::Slice> &slices) {
  for (size_t k = 0; k < slices.size(); k += 2) {
    ir::Slice slice = slices[k];
    const ir::Slice &next = slices[std::min(k + 1, slices.size() - 1)];
    extend(slice.time, next.time);
    for (size_t value = 0; value < slice.values.size(); ++value)
      extend(slice.values[value], next.values[value]);
    slices[k / 2] = std::move(slice);
  }
  slices.resize((slices.size() + 1) / 2);
}

void joinSlices(ir::Phase &phase) {
  for (size_t k = 0; k < phase.values.size() && !phase.slices.empty(); ++k) {
    ir::Quantity &quantity = phase.values[k].value;
    if (quantity.exact)
      continue;
    quantity.enclosure = phase.slices[0].values[k];
    for (const ir::Slice &slice : phase.slices)
      extend(*quantity.enclosure, slice.values[k]);
  }
}

/// Records phases. A token is a phase's index plus 1.
class TraceWatcher final : public Watcher {
public:
  explicit TraceWatcher(std::optional<Expr> timeLimit) : timeLimit_(std::move(timeLimit)) {}

  std::vector<ir::Phase> phases;
  std::vector<uint32_t> roots;
  bool straddlesTimeLimit = false;

  void instant(Path &path) override {
    ir::Phase &phase = addSolved(path);
    phase.values = path.bindings();
    for (const ir::Binding &binding : phase.values)
      measure(binding.value);
    if (isWithin(SignSet::Positive, path.sideOf(timeLimit_)))
      straddlesTimeLimit = true;
  }

  /// Values that nothing bounds are left out, since a slice has bounds for each.
  void depart(Path &path, const FlowPlan &plan) override {
    if (path.isShown)
      return;
    ir::Phase &phase = addSolved(path);
    shown_.clear();
    segments_ = 0;
    for (size_t k = 0; k < plan.values().size(); ++k) {
      const Expr &value = plan.values()[k];
      if (llvm::any_of(plan.motion().inputs(), [&](const auto &input) {
            return !input.second.isFinite() && value.dependsOn(input.first);
          }))
        continue;
      shown_.push_back(k);
      ir::Quantity &quantity = phase.values.emplace_back(ir::Binding{plan.variables()[k]}).value;
      if (isExact(value) && llvm::all_of(value.symbols(), [](Symbol symbol) {
            return symbol.kind() == Symbol::Kind::Parameter;
          }))
        quantity.exact = value;
    }
  }

  void segment(Path &path, const FlowpipeSegment &segment) override {
    std::vector<ir::Slice> &slices = phases[path.token - 1].slices;
    // Polynomial flows take few and long steps, which need more slices to draw.
    const int count = segment.step().holdsForEver || ++segments_ <= 4 ? 8 : segments_ <= 32 ? 2 : 1;
    for (int k = 0; k < count; ++k) {
      const double low = segment.from + (segment.to - segment.from) * k / count;
      const double high = k + 1 == count
                              ? segment.to
                              : segment.from + (segment.to - segment.from) * (k + 1) / count;
      const std::vector<Ball> values = segment.valuesOver(low, high);
      ir::Slice slice{roughBounds(segment.time().rangeOver(low, high))};
      for (const size_t index : shown_) {
        if (!values[index].isFinite())
          throw NeedsRefinement(segment.plan().variables()[index].toString() +
                                " may be undefined at " + describeTime(Ball(slice.time)));
        slice.values.push_back(roughBounds(values[index]));
      }
      slices.push_back(std::move(slice));
    }
    if (slices.size() > mostSlices)
      mergePairs(slices);
  }

  void close(Path &path) override {
    ir::Phase &phase = phases[path.token - 1];
    const bool isPastLimit = !isWithin(SignSet::Negative, path.sideOf(timeLimit_));
    phase.end = path.quantityOf(isPastLimit ? *timeLimit_ : path.time);
    measure(*phase.end);
    joinSlices(phase);
  }

  void end(Path &path, ir::Ending ending, const std::string &reason) override {
    ir::Phase &phase = path.isShown ? phases[path.token - 1] : add(path);
    phase.ending = ending;
    phase.reason = reason;
    phase.isEndless = ending == ir::Ending::TimeLimit && path.stage == Path::Stage::Flow;
    if (!phase.isEndless)
      joinSlices(phase);
    if (ending == ir::Ending::Inconsistency)
      phase.fired = path.conflict;
  }

private:
  ir::Phase &add(Path &path) {
    (path.token == 0 ? roots : phases[path.token - 1].children)
        .push_back(static_cast<uint32_t>(phases.size()));
    ir::Phase &phase = phases.emplace_back();
    path.token = phases.size();
    phase.isInstant = path.isAtInstant() || path.stage == Path::Stage::Arrive;
    phase.start = path.quantityOf(path.time);
    return phase;
  }

  ir::Phase &addSolved(Path &path) {
    ir::Phase &phase = add(path);
    phase.dropped = path.dropped();
    phase.fired = path.fired();
    return phase;
  }

  std::optional<Expr> timeLimit_;
  /// For the interval at hand: which of the plan's values it has, and its segments so far.
  std::vector<size_t> shown_;
  size_t segments_ = 0;
};

/// Hangs the phases of `attempt` below the phase whose id is `parent`.
void graft(ir::Trace &trace, size_t parent, const Checkpoint &from, CellRun &attempt) {
  auto &watcher = static_cast<TraceWatcher &>(*attempt.watcher);
  const auto offset = static_cast<uint32_t>(trace.phases.size());
  for (const uint32_t root : watcher.roots)
    trace.phases[parent - 1].children.push_back(root + offset);
  for (ir::Phase &phase : watcher.phases) {
    for (uint32_t &child : phase.children)
      child += offset;
    phase.parameters = from.parameters;
    phase.region = attempt.cell.region;
    trace.phases.push_back(std::move(phase));
  }
  if (watcher.straddlesTimeLimit)
    warnOnce(trace.warnings, "an event whose time cannot be told from the time limit is shown");
}

} // namespace
} // namespace enclosure

Observer recordOrEnclose(semantics::System &system, TraceRecorder &recorder,
                         const RunOptions &options, const EnclosureOptions &settings) {
  using namespace enclosure;
  return [&system, &recorder, options, settings](const PhaseView &phase) {
    ir::Trace &trace = recorder.trace();
    const std::optional<Checkpoint> from = handOver(phase, settings, trace.warnings);
    if (!from)
      return recorder.record(phase);
    Refinement refinement(system, *from, options, settings,
                          [&] { return std::make_unique<TraceWatcher>(options.bound.time); });
    refinement.task.assertion = options.assertion;
    try {
      for (CellRun &attempt : refinement.cover(splitting, splitting)) {
        warnIfLoose(attempt, refinement, trace.warnings);
        graft(trace, phase.parent, *from, attempt);
      }
    } catch (const algebra::Unfinished &failure) {
      warnOnce(trace.warnings, failure.what());
      return recorder.record(phase);
    }
    return Continuation{.stopsPath = true};
  };
}

} // namespace hydlac::verify
