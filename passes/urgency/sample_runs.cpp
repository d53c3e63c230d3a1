#include "passes/urgency/sample_runs.h"

#include "algebra/number/numeric.h"
#include "algebra/stop.h"
#include "ir/network/walk.h"
#include "passes/urgency/bounding_box.h"
#include "passes/urgency/numeric_network.h"

#include <llvm/ADT/ArrayRef.h>

#include <cmath>
#include <numeric>
#include <set>

namespace hydlac::passes {
namespace {

using ir::LocationRef;

// Shares of the largest value in a state.
constexpr double invariantTolerance = 1e-11;
constexpr double guardTolerance = 1e-8;
constexpr double touchTolerance = 1e-6;
constexpr double radicandTolerance = 1e-3;

constexpr size_t sampledInitialSets = 4;
/// Stays dwindle once so many in a row are shorter than the one before, and the last is below this
/// share of the run's longest.
constexpr size_t dwindlingStays = 3;
constexpr double dwindlingShare = 0.1;
/// Jumps pile up after so many stays in a row that are below this share of the run's longest.
constexpr size_t shortStaysOfAPileUp = 3;
constexpr double shortStayShare = 1e-3;
/// They also do after so many at one instant, beyond one for each variable.
constexpr size_t jumpsOfAPileUp = 32;
/// With no time bound, a stay of so many steps counts as endless, and is covered for so many time
/// constants, or seconds if it has none.
constexpr size_t stepsOfAnEndlessStay = 400;
constexpr double longestFiniteStay = 1e7;
constexpr double coveredTimeConstants = 10;

/// A location for each process, and the values.
using State = std::pair<std::vector<LocationRef>, Valuation>;

struct Run {
  State state;
  double time = 0;
  size_t phases = 2;
  size_t transitions = 0;
  double longestStay = 0;
  double lastStay = 0;
  size_t shortStays = 0;
  size_t shrinkingStays = 0;
  /// It has come to the end of a stay, so only a transition can follow.
  bool isAtBorder = false;
  /// The states in which it was at this instant, and whether it has had an event or an assignment.
  std::vector<State> instant;
  bool hasEvent = false;
  bool hasAssigned = false;
};

double scaleOf(const Valuation &values) {
  double scale = 1e-3;
  for (const double value : values)
    scale = std::max(scale, std::abs(value));
  return scale;
}

/// The point at `share` of an interval, or next to its one end.
double placeIn(double lower, double upper, double share) {
  if (std::isfinite(lower) && std::isfinite(upper))
    return lower + share * (upper - lower);
  return std::isfinite(lower) ? lower + share : std::isfinite(upper) ? upper - share : share;
}

void keepEarliest(std::optional<double> &earliest, double time) {
  earliest = std::min(earliest.value_or(time), time);
}

/// Follows every branch from one start, depth first.
class Sampler {
public:
  Sampler(const ir::Network &network, const NumericNetwork &numeric, const SampleBound &bound,
          bool keepsStrict, double share, RunSamples &found)
      : network_(network), numeric_(numeric), bound_(bound), keepsStrict_(keepsStrict),
        share_(share), found_(found) {}

  void follow(const State &start) {
    pending_.push_back({.state = start});
    size_t visits = 0;
    while (!pending_.empty() && !isSpent()) {
      algebra::checkInterrupt();
      Run run = std::move(pending_.back());
      pending_.pop_back();
      if (!run.isAtBorder && !enter(run))
        continue;
      found_.mostVisits = std::max(found_.mostVisits, visits += run.isAtBorder ? 0 : 1);
      for (const LocationRef ref : run.state.first)
        addTransitionsFrom(ref, run);
      if (!run.isAtBorder && lasts(run) && stay(run))
        pending_.push_back(std::move(run));
    }
  }

private:
  [[nodiscard]] bool isSpent() const { return work_ > budgets::sampleRunWork; }

  [[nodiscard]] bool lasts(const Run &run) const {
    return llvm::all_of(run.state.first, [&](LocationRef ref) {
      return network_.location(ref).kind == ir::Location::Kind::Lasting;
    });
  }

  double evaluate(const NumericTerm &term, const Valuation &values) {
    work_ += term.cost();
    return term.at(values);
  }

  bool holds(const NumericBounds &bounds, const Valuation &values, double tolerance,
             bool keepsStrict) {
    return llvm::all_of(bounds, [&](const NumericBound &bound) {
      return evaluate(bound.excess, values) <= (keepsStrict && bound.isStrict ? -1 : 1) * tolerance;
    });
  }

  /// Gives each free variable that `bounds` read a value between them.
  void placeFreeVariables(const NumericBounds &bounds, Valuation &values) {
    std::map<size_t, std::pair<double, double>> intervals;
    for (const NumericBound &bound : bounds) {
      const std::vector<size_t> &read = bound.excess.read();
      for (size_t position = 0; position < read.size(); ++position) {
        if (read[position] < numeric_.firstFree)
          continue;
        const double slope = bound.excess.slope(position, values);
        const double zero = values[read[position]] - evaluate(bound.excess, values) / slope;
        auto &[lower, upper] =
            intervals.try_emplace(read[position], -HUGE_VAL, HUGE_VAL).first->second;
        lower = slope < 0 ? std::max(lower, zero) : lower;
        upper = slope > 0 ? std::min(upper, zero) : upper;
      }
    }
    for (const auto &[index, interval] : intervals)
      values[index] = placeIn(interval.first, interval.second, share_);
  }

  /// False if the run ends as it arrives, or has been followed from this state already.
  bool enter(Run &run) {
    auto &[locations, values] = run.state;
    work_ += values.size() * (run.instant.size() + 1);
    const double tolerance = guardTolerance * scaleOf(values);
    for (const LocationRef ref : locations) {
      if (!holds(numeric_.location(ref).invariant, values, tolerance, false))
        return false;
      placeFreeVariables(numeric_.location(ref).inputBounds, values);
    }
    const bool loops = llvm::is_contained(run.instant, run.state);
    if (loops || run.instant.size() > jumpsOfAPileUp + values.size()) {
      keepEarliest(loops && !run.hasAssigned ? found_.idleLoop : found_.pileUp, run.time);
      return false;
    }
    if (!seen_.emplace(run.time, run.state).second)
      return false;
    if (lasts(run))
      run.instant.push_back(run.state);
    found_.mostPhases = std::max(found_.mostPhases, run.phases);
    found_.mostTransitions = std::max(found_.mostTransitions, run.transitions);
    watchForbidden(run.state, run.time);
    return true;
  }

  void watchForbidden(const State &state, double time) {
    const double tolerance = touchTolerance * scaleOf(state.second);
    for (size_t index = 0; index < numeric_.forbidden.size(); ++index) {
      const bool isThere = llvm::all_of(network_.forbidden[index].locations, [&](LocationRef ref) {
        return state.first[indexOf(ref.process)] == ref;
      });
      if (!isThere || !holds(numeric_.forbidden[index], state.second, tolerance, false))
        continue;
      if (!holds(numeric_.forbidden[index], state.second, tolerance, true))
        found_.touchesForbidden = true;
      else if (!std::exchange(found_.meetsForbidden, true))
        found_.lastTime = std::max(found_.lastTime, time);
    }
  }

  /// Whether `transition` is enabled; its open values are then among `values`.
  bool enables(const NumericTransition &transition, Valuation &values) {
    if (numeric_.firstFree < values.size())
      placeFreeVariables(transition.guard, values);
    return holds(transition.guard, values, guardTolerance * scaleOf(values), keepsStrict_);
  }

  void addTransitionsFrom(LocationRef source, const Run &run) {
    Valuation before = run.state.second;
    for (const NumericTransition &own : numeric_.location(source).transitions) {
      const std::optional<ir::LabelId> &label = own.transition->label;
      llvm::ArrayRef<ir::ProcessId> partners(source.process);
      if (label)
        partners = numeric_.processesWith.at(*label);
      if (partners.front() != source.process || !enables(own, before))
        continue;
      Run next = run;
      next.isAtBorder = false;
      ++next.transitions;
      take(own, source.process, before, next);
      if (bound_.time || next.phases <= bound_.phases + 1)
        addPartners(partners.drop_front(), label, before, next);
    }
  }

  void addPartners(llvm::ArrayRef<ir::ProcessId> partners, std::optional<ir::LabelId> label,
                   Valuation &before, const Run &run) {
    if (partners.empty())
      return pending_.push_back(run);
    const LocationRef source = run.state.first[indexOf(partners.front())];
    for (const NumericTransition &own : numeric_.location(source).transitions) {
      if (own.transition->label != label || isSpent() || !enables(own, before))
        continue;
      Run next = run;
      take(own, source.process, before, next);
      addPartners(partners.drop_front(), label, before, next);
    }
  }

  void take(const NumericTransition &own, ir::ProcessId process, const Valuation &before,
            Run &run) {
    run.state.first[indexOf(process)].location = own.transition->target;
    for (const auto &[target, value] : own.assignments)
      run.state.second[target] = evaluate(value, before);
    run.hasAssigned |= !own.assignments.empty();
    if (own.isEvent && !std::exchange(run.hasEvent, true))
      run.phases += 2;
  }

  /// One step of the classical Runge-Kutta method.
  Valuation advanced(const State &state, double step) {
    const Valuation &start = state.second;
    Valuation end = start;
    Valuation probe = start;
    Valuation nextProbe = start;
    for (const auto &[weight, reach] : {std::pair(1.0, 0.5), {2.0, 0.5}, {2.0, 1.0}, {1.0, 0.0}}) {
      for (const LocationRef ref : state.first) {
        for (const auto &[target, term] : numeric_.location(ref).flow) {
          const double change = step * evaluate(term, probe);
          end[target] += change * weight / 6;
          nextProbe[target] = start[target] + change * reach;
        }
      }
      std::swap(probe, nextProbe);
    }
    return end;
  }

  /// Notes how fast the flow is at `state`, and returns its stiffness.
  double measureFlow(const State &state) {
    constexpr size_t evaluationsOfAJacobian = 4;
    double stiffness = 0;
    for (const LocationRef ref : state.first) {
      const NumericLocation &location = numeric_.location(ref);
      for (const NumericAssignment &rate : location.flow) {
        found_.speed = std::max(found_.speed, std::abs(evaluate(rate.value, state.second)));
        work_ += location.stiffness ? 0 : evaluationsOfAJacobian * rate.value.cost();
      }
      stiffness +=
          location.stiffness ? *location.stiffness : stiffnessOf(location.flow, state.second);
    }
    return stiffness;
  }

  bool nearsRoot(const State &state) {
    for (const LocationRef ref : state.first)
      for (const NumericTerm &radicand : numeric_.location(ref).radicands)
        if (evaluate(radicand, state.second) < radicandTolerance * scaleOf(state.second))
          return true;
    return false;
  }

  /// A bound of the invariant during one stay.
  struct Border {
    const NumericTerm *excess;
    /// An excess above this ends the stay.
    double limit;
    bool wasLeft;
  };

  std::vector<Border> bordersOf(const State &state) {
    const double tolerance = invariantTolerance * scaleOf(state.second);
    std::vector<Border> borders;
    for (const LocationRef ref : state.first) {
      for (const NumericBound &bound : numeric_.location(ref).invariant) {
        const double excess = evaluate(bound.excess, state.second);
        borders.push_back({&bound.excess, std::max(excess, 0.0) + tolerance, excess < -tolerance});
      }
    }
    return borders;
  }

  /// The first border that `values` lie beyond; null if none.
  const Border *crossed(std::vector<Border> &borders, const Valuation &values) {
    for (Border &border : borders) {
      const double excess = evaluate(*border.excess, values);
      if (excess > border.limit)
        return &border;
      border.wasLeft |= excess < -border.limit;
    }
    return nullptr;
  }

  /// Shortens a `step` that ends beyond a border, so that it ends on the one that is returned.
  const Border *firstCrossing(const State &state, std::vector<Border> &borders, double &step) {
    constexpr int bisections = 36;
    double inside = 0;
    for (int count = 0; count < bisections; ++count) {
      const double middle = (inside + step) / 2;
      (crossed(borders, advanced(state, middle)) != nullptr ? step : inside) = middle;
    }
    return crossed(borders, advanced(state, step));
  }

  /// Lets time pass. True if the run comes to a border, and may go on from there.
  bool stay(Run &run) {
    // Steps grow from a small share of the last stays, up to these shares of the time bound and of
    // a time constant.
    constexpr double firstShare = 1e-3;
    constexpr double timeBoundShare = 1.0 / 64;
    constexpr double timeConstantShare = 0.2;
    const double begin = run.time;
    const double end = bound_.time.value_or(HUGE_VAL);
    std::vector<Border> borders = bordersOf(run.state);
    double step = firstShare * (run.longestStay > 0 ? run.longestStay : std::min(end, 1.0));
    for (size_t steps = 0; run.time < end && !isSpent(); ++steps) {
      const double stiffness = measureFlow(run.state);
      if (nearsRoot(run.state)) {
        keepEarliest(found_.vanishingRoot, run.time);
        break;
      }
      if (!bound_.time && (steps > stepsOfAnEndlessStay || run.time - begin > longestFiniteStay)) {
        const double covered = coveredTimeConstants / (stiffness > 0 ? stiffness : 1);
        noteStay(begin, begin + covered);
        return false;
      }
      step = std::min({2 * step, timeBoundShare * end, timeConstantShare / stiffness});
      double taken = std::min(step, end - run.time);
      Valuation next = advanced(run.state, taken);
      if (!std::isfinite(std::accumulate(next.begin(), next.end(), stiffness))) {
        keepEarliest(found_.singularity, run.time);
        break;
      }
      found_.stiffness = std::max(found_.stiffness, stiffness);
      const Border *border = crossed(borders, next);
      if (border != nullptr) {
        border = firstCrossing(run.state, borders, taken);
        if (border == nullptr || !border->wasLeft)
          return false;
        next = advanced(run.state, taken);
      }
      run.state.second = std::move(next);
      watchForbidden(run.state, run.time += taken);
      if (border != nullptr)
        return endStay(run, begin);
    }
    noteStay(begin, isSpent() && found_.longestStay == 0 && bound_.time ? end : run.time);
    return false;
  }

  void noteStay(double begin, double end) {
    found_.longestStay = std::max(found_.longestStay, end - begin);
    found_.lastTime = std::max(found_.lastTime, end);
  }

  bool endStay(Run &run, double begin) {
    noteStay(begin, run.time);
    const double length = run.time - begin;
    run.longestStay = std::max(run.longestStay, length);
    const bool shrinks = length * (1 + touchTolerance) < std::exchange(run.lastStay, length);
    run.shrinkingStays = shrinks ? run.shrinkingStays + 1 : 0;
    if (run.shrinkingStays >= dwindlingStays && length < dwindlingShare * run.longestStay)
      keepEarliest(found_.dwindling, run.time);
    run.shortStays = length < shortStayShare * run.longestStay ? run.shortStays + 1 : 0;
    if (run.shortStays >= shortStaysOfAPileUp) {
      keepEarliest(found_.pileUp, run.time);
      return false;
    }
    run.isAtBorder = true;
    run.instant = {run.state};
    run.hasEvent = run.hasAssigned = false;
    return true;
  }

  const ir::Network &network_;
  const NumericNetwork &numeric_;
  const SampleBound &bound_;
  bool keepsStrict_;
  /// Where in its interval each value is taken.
  double share_;
  RunSamples &found_;
  std::vector<Run> pending_;
  std::set<std::pair<double, State>> seen_;
  size_t work_ = 0;
};

Valuation pointIn(const BoxSides &box, double share, const NumericNetwork &numeric) {
  Valuation values(numeric.indices.size());
  for (const auto &[variable, extent] : box)
    values[numeric.indices.at(variable)] =
        placeIn(extent.lower ? algebra::approximate(*extent.lower) : -HUGE_VAL,
                extent.upper ? algebra::approximate(*extent.upper) : HUGE_VAL, share);
  return values;
}

} // namespace

RunSamples sampleRuns(const ir::Network &network, const SampleBound &bound, bool keepsStrict) {
  const NumericNetwork numeric(network);
  RunSamples found;
  for (const std::vector<NumericLocation> &locations : numeric.locations)
    for (const NumericLocation &location : locations)
      if (const double stiffness = location.stiffness.value_or(0); std::isfinite(stiffness))
        found.stiffness = std::max(found.stiffness, stiffness);
  for (const ir::StatePredicate &states :
       llvm::ArrayRef(network.initial).take_front(sampledInitialSets)) {
    std::vector<LocationRef> locations = states.locations;
    llvm::sort(locations);
    const BoxSides box = boxAround(states.condition);
    const bool isOneRun = numeric.firstFree == numeric.indices.size() &&
                          pointIn(box, 0, numeric) == pointIn(box, 1, numeric);
    for (const double share : {0.5, 0.0, 1.0}) {
      Sampler(network, numeric, bound, keepsStrict, share, found)
          .follow({locations, pointIn(box, share, numeric)});
      if (isOneRun)
        break;
    }
  }
  return found;
}

} // namespace hydlac::passes
