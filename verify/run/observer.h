#pragma once

#include "ir/results/trace.h"

#include <functional>

namespace hydlac::verify {

/// One phase of one path, as either executor shows it. It is valid during the call that it is
/// passed to. What is costly is behind a function, so only an observer that asks pays for it.
class ObservedPhase {
public:
  virtual ~ObservedPhase() = default;

  bool isInstant = true;
  /// An instant that is no phase (`semantics::Instant::isSeam`). It and the piece of the interval
  /// that follows it have the number of the piece before.
  bool isSeam = false;
  /// From 1 along the path.
  size_t number = 0;
  /// What the observer returned for the phase before; 0 for the first.
  size_t parent = 0;
  /// This phase's place among its siblings, and their number.
  size_t sibling = 0;
  size_t siblings = 1;
  bool isEndless = false;
  std::vector<ir::Symbol> parameters;
  algebra::Region region;
  /// Not None if the path ends here. With Undecided or Interrupted, the phase has as much as was
  /// found of it, which may be its start alone; with Inconsistency and NotSimulated it has no
  /// values.
  ir::Ending ending = ir::Ending::None;
  std::string reason;
  /// These two are for `RunOptions::onlyFinalStates`. Enclosures may not tell in which phase a
  /// trajectory meets the time limit. They then show each one that may hold it, one after the
  /// other, and all but the first are alternatives.
  bool mayHoldTimeLimit = false;
  bool isAlternative = false;

  [[nodiscard]] virtual ir::Quantity startTime() const = 0;
  /// For an interval whose end is known and finite.
  [[nodiscard]] virtual std::optional<ir::Quantity> endTime() const = 0;
  /// These two are as in `ir::Phase`.
  [[nodiscard]] virtual std::vector<ir::Binding> values() const = 0;
  [[nodiscard]] virtual std::vector<ir::Slice> slices() const { return {}; }
  /// With `mayHoldTimeLimit`: the values at that time.
  [[nodiscard]] virtual std::vector<ir::Binding> finalValues() const = 0;
  [[nodiscard]] virtual ir::ModuleSet dropped() const = 0;
  /// For Inconsistency, the modules in conflict.
  [[nodiscard]] virtual ir::ModuleSet fired() const = 0;

protected:
  ObservedPhase() = default;
  ObservedPhase(const ObservedPhase &) = default;
  ObservedPhase(ObservedPhase &&) = default;
  ObservedPhase &operator=(const ObservedPhase &) = default;
  ObservedPhase &operator=(ObservedPhase &&) = default;
};

/// What an observer wants after a phase.
struct Continuation {
  /// Passed as `parent` to the phases that follow.
  size_t token = 0;
  bool stopsPath = false;
  bool stopsRun = false;
  /// Go on only in this part of the phase's region, which is not empty.
  std::optional<algebra::Region> region;
};

/// Is shown the phases of a run, depth first, by whichever executor computes them.
using PhaseObserver = std::function<Continuation(const ObservedPhase &)>;

} // namespace hydlac::verify
