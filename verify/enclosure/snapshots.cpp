#include "verify/enclosure/handover.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::verify {
namespace enclosure {
namespace {

constexpr Budget splitting{48, 60'000'000, 8};
/// A box is split while errors make up more than this share of the width of a value.
constexpr double largestErrorShare = 0.05;

/// Collects the values at one time. Where it is not known which phase that time falls into, they
/// are those of every phase that it may fall into.
class SnapshotWatcher final : public Watcher {
public:
  explicit SnapshotWatcher(Expr time) : time_(std::move(time)) {}

  std::map<size_t, ir::Snapshot> trajectories;

  void instant(Path &path) override { point(path); }

  void point(Path &path) override {
    if (!isWithin(SignSet::Zero, path.known.signsOf(path.time - time_)))
      return;
    const std::vector<ir::Binding> values = path.bindings();
    for (const ir::Binding &binding : values) {
      const TaylorModel model = path.known.enclose(*path.valueOf(binding.variable));
      isLoose_ =
          isLoose_ || (path.known.hasParameters() && !path.isSetValued &&
                       isBelow(model.range().radius() * largestErrorShare + 1e-9, model.error()));
    }
    include(path, values);
  }

  void segment(Path &path, const FlowpipeSegment &segment) override {
    // A segment that ends at the time limit does not include it.
    if (segment.plan().goal().truth(Stretch(segment, segment.from, segment.to)) == Truth::False)
      return;
    const Ball fraction = segment.fractionAt(Ball::ofConstant(time_));
    if (isBelow(fraction, segment.from) || isBelow(segment.to, fraction))
      return;
    const std::vector<Ball> ranges =
        segment.valuesOver(isBelow(segment.from, fraction) ? fraction.lower() : segment.from,
                           isBelow(fraction, segment.to) ? fraction.upper() : segment.to);
    std::vector<ir::Binding> values;
    for (size_t k = 0; k < ranges.size(); ++k) {
      ir::Quantity &quantity =
          values.emplace_back(ir::Binding{segment.plan().variables()[k]}).value;
      if (segment.plan().values()[k].isConstant())
        quantity.exact = segment.plan().values()[k];
      if (ranges[k].isFinite())
        quantity.enclosure = ranges[k].bounds();
    }
    include(path, values);
  }

  void end(Path &path, ir::Ending ending, const std::string &reason) override {
    ir::Snapshot &snapshot = trajectories[path.trajectory];
    if (ending == ir::Ending::TimeLimit || snapshot.ending != ir::Ending::None)
      return;
    const bool isSure = path.isCertain() && snapshot.values.empty();
    snapshot.ending = isSure || ending == ir::Ending::Interrupted ? ending : ir::Ending::Undecided;
    snapshot.reason = path.isCertain() ? reason : path.doubt;
    isCutShort_ = isCutShort_ || !path.isCertain();
  }

  [[nodiscard]] bool isSettled(bool hadDoubt) const override {
    const bool isComplete = llvm::all_of(
        trajectories, [](const auto &entry) { return entry.second.ending == ir::Ending::None; });
    return !isLoose_ && !isCutShort_ && (isComplete || !hadDoubt);
  }

private:
  /// Gives each value an enclosure, so that it can be joined with another.
  void include(const Path &path, std::vector<ir::Binding> values) {
    for (ir::Binding &binding : values)
      if (binding.value.exact && !binding.value.enclosure)
        if (const Ball range = path.known.enclose(*binding.value.exact).range(); range.isFinite())
          binding.value.enclosure = range.bounds();
    std::vector<ir::Binding> &all = trajectories[path.trajectory].values;
    for (const ir::Binding &binding : values) {
      const auto same = llvm::find_if(
          all, [&](const ir::Binding &other) { return other.variable == binding.variable; });
      if (same == all.end())
        all.push_back(binding);
      else
        join(same->value, binding.value);
    }
    llvm::sort(all, [](const ir::Binding &a, const ir::Binding &b) {
      return comesFirstInTrace(a.variable, b.variable);
    });
    for (const ir::Binding &binding : all)
      measure(binding.value);
  }

  static void join(ir::Quantity &all, const ir::Quantity &more) {
    if (all.exact != more.exact)
      all.exact.reset();
    if (all.enclosure && more.enclosure)
      extend(*all.enclosure, *more.enclosure);
    else
      all.enclosure.reset();
  }

  Expr time_;
  bool isLoose_ = false;
  bool isCutShort_ = false;
};

} // namespace
} // namespace enclosure

Observer recordOrEnclose(semantics::System &system, SnapshotRecorder &recorder,
                         const RunOptions &options, const EnclosureOptions &settings) {
  using namespace enclosure;
  return [&system, &recorder, options, settings](const PhaseView &phase) {
    ir::Snapshots &result = recorder.snapshots();
    const std::optional<Checkpoint> from = handOver(phase, settings, result.warnings);
    if (!from)
      return recorder.record(phase);
    Refinement refinement(system, *from, options, settings,
                          [&] { return std::make_unique<SnapshotWatcher>(result.time); });
    refinement.task.goal = Formula::compare(Symbol::time(), algebra::Relation::Equal, result.time);
    refinement.task.forks = true;
    try {
      for (const CellRun &attempt : refinement.cover(splitting, splitting)) {
        warnIfLoose(attempt, refinement, result.warnings);
        for (auto &entry : static_cast<SnapshotWatcher &>(*attempt.watcher).trajectories) {
          ir::Snapshot &state = result.states.emplace_back(std::move(entry.second));
          state.parameters = from->parameters;
          state.region = attempt.cell.region;
          if (state.ending != ir::Ending::None)
            state.values.clear();
        }
      }
    } catch (const algebra::Unfinished &failure) {
      warnOnce(result.warnings, failure.what());
      return recorder.record(phase);
    }
    return Continuation{.stopsPath = true};
  };
}

} // namespace hydlac::verify
