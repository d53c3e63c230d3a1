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
    if (!isWithin(Signs::Zero, path.known.signsOf(path.time - time_)))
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

  void arc(Path &path, const Arc &arc) override {
    // An arc that ends at the time limit does not include it.
    if (arc.course().goal().truth(Stretch(arc, arc.from, arc.to)) == Truth::False)
      return;
    const Ball fraction = arc.fractionAt(Ball::ofConstant(time_));
    if (isBelow(fraction, arc.from) || isBelow(arc.to, fraction))
      return;
    const std::vector<Ball> ranges =
        arc.valuesOver(isBelow(arc.from, fraction) ? fraction.lower() : arc.from,
                       isBelow(fraction, arc.to) ? fraction.upper() : arc.to);
    std::vector<ir::Binding> values;
    for (size_t k = 0; k < ranges.size(); ++k) {
      ir::Quantity &quantity = values.emplace_back(ir::Binding{arc.course().variables()[k]}).value;
      if (arc.course().values()[k].isConstant())
        quantity.exact = arc.course().values()[k];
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

Observer recordOrEnclose(ir::System &system, SnapshotRecorder &recorder, const RunOptions &options,
                         const EnclosureOptions &settings) {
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
      for (const Attempt &attempt : refinement.cover(splitting, splitting)) {
        warnIfLoose(attempt, refinement, result.warnings);
        for (auto &entry : static_cast<SnapshotWatcher &>(*attempt.watcher).trajectories) {
          ir::Snapshot &state = result.states.emplace_back(std::move(entry.second));
          state.parameters = from->parameters;
          state.region = attempt.piece.region;
          if (state.ending != ir::Ending::None)
            state.values.clear();
        }
      }
    } catch (const algebra::Undecided &failure) {
      warnOnce(result.warnings, failure.what());
      return recorder.record(phase);
    }
    return Continuation{.stopsPath = true};
  };
}

} // namespace hydlac::verify
