#pragma once

#include "ir/results/bindings.h"
#include "semantics/property.h"
#include "semantics/zeno.h"
#include "verify/enclosure/environment.h"
#include "verify/run/checkpoint.h"
#include <utility>

namespace hydlac::verify::enclosure {

using ir::ComponentId;

/// Differs between the choices of a program; the forks of a doubt share it.
enum class TrajectoryId : uint32_t {};

/// One run, or a set of runs that behave alike, at the point up to which it has been followed.
struct Path {
  enum class Stage : uint8_t {
    ResolveIntervals,
    Flow,
    /// A surface was met, which may or may not be an event.
    Arrive,
    ResolveInstants,
  };
  /// Its `values` are the present ones, over parameters and unknowns.
  struct Component : Checkpoint::Component {
    semantics::Valuation leftLimits;
    std::vector<semantics::SurfaceId> touched;
    bool hasEvent = false;
  };

  const semantics::System *system = nullptr;
  EnclosureEnvironment known;
  Expr time;
  IdVector<ComponentId, Component> parts;
  Stage stage = Stage::ResolveIntervals;
  /// The number of the phase at hand, and the next component to resolve in it.
  size_t number = 0;
  ComponentId component{};
  /// True once the listener has been told of the phase at hand.
  bool isShown = false;
  /// These two are for the listener's own use.
  size_t token = 0;
  ir::Quantity intervalStart;
  TrajectoryId trajectory{};
  /// Why it last forked. After a fork it may be a path that no run takes.
  std::string doubt;
  /// The time up to which it has been followed.
  Ball reached;
  /// A lower bound on `time` that never falls, as that of an enclosure may.
  Ball earliest;
  /// The surfaces that it has met at times that may be past the time limit.
  size_t lateArrivals = 0;
  /// The surfaces that it has met in the interval at hand.
  size_t idleArrivals = 0;
  /// True if the program has left a value open, so that precision cannot make enclosures tight.
  bool isSetValued = false;
  ir::ModuleSet conflict;
  semantics::ZenoDetector<Ball> zeno;

  [[nodiscard]] bool isCertain() const { return doubt.empty(); }
  [[nodiscard]] bool isAtInstant() const { return stage == Stage::ResolveInstants; }
  /// Moves on to the next component, and returns the one that was at hand.
  ComponentId passComponent() { return std::exchange(component, successorOf(component)); }
  /// For `t`, a variable or a left limit.
  [[nodiscard]] std::optional<Expr> valueOf(Symbol symbol) const;
  /// Its time at the centre of the cell, as an estimate.
  [[nodiscard]] Ball centralTime() const { return known.enclose(time).constant().midpoint(); }
  /// The sign of its time less `limit`; negative if there is none.
  [[nodiscard]] SignSet sideOf(const std::optional<Expr> &limit) const;
  [[nodiscard]] StateEvaluator evaluator() const;
  /// A reading of a property at this point, as a condition on the variables, for `evaluator`.
  template <class Read> [[nodiscard]] auto read(const Read &reading) const {
    const auto itself = [this](Symbol symbol) {
      return valueOf(symbol) ? std::optional<Expr>(symbol) : std::nullopt;
    };
    return reading(semantics::StateValues{itself, isAtInstant()});
  }
  [[nodiscard]] ir::Quantity quantityOf(const Expr &value) const;
  /// The variables that have a value, in the order of a trace.
  [[nodiscard]] std::vector<ir::Binding> bindings() const;
  [[nodiscard]] ir::ModuleSet dropped() const;
  [[nodiscard]] ir::ModuleSet fired() const;
};

/// A decimal with few digits in (`low`, `high`].
algebra::Rational shortDecimalBetween(const algebra::Rational &low, const algebra::Rational &high);

/// A time for a message: `t = 2.5`, or a range.
std::string describeTime(const Ball &time);

} // namespace hydlac::verify::enclosure
