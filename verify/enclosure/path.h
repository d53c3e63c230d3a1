#pragma once

#include "ir/results/trace.h"
#include "verify/enclosure/environment.h"
#include "verify/run/checkpoint.h"

namespace hydlac::verify::enclosure {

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
  std::vector<Component> parts;
  Stage stage = Stage::ResolveIntervals;
  /// The number of the phase at hand, and the next component to resolve in it.
  size_t number = 0;
  size_t component = 0;
  /// True once the watcher has been told of the phase at hand.
  bool isShown = false;
  /// For the watcher's own use.
  size_t token = 0;
  /// Differs between the choices of a program; the forks of a doubt share it.
  size_t trajectory = 0;
  /// Why it last forked. After a fork it may be a path that no run takes.
  std::string doubt;
  /// The time up to which it has been followed.
  Ball reached;
  /// A lower bound on `time` that never falls, as that of an enclosure may.
  Ball earliest;
  /// The surfaces that it has met at times that may be past the time limit.
  size_t lateArrivals = 0;
  /// True if the program has left a value open, so that precision cannot make enclosures tight.
  bool isSetValued = false;
  ir::ModuleSet conflict;
  /// The time of the last instant, the longest interval, and how many in a row were far shorter.
  Ball lastInstant;
  double longestInterval = 0;
  size_t tinyIntervals = 0;

  [[nodiscard]] bool isCertain() const { return doubt.empty(); }
  [[nodiscard]] bool isAtInstant() const { return stage == Stage::ResolveInstants; }
  /// For `t`, a variable or a left limit.
  [[nodiscard]] std::optional<Expr> valueOf(Symbol symbol) const;
  /// The sign of its time less `limit`; negative if there is none.
  [[nodiscard]] SignSet sideOf(const std::optional<Expr> &limit) const;
  [[nodiscard]] StateEvaluator evaluator() const;
  [[nodiscard]] ir::Quantity quantityOf(const Expr &value) const;
  /// The variables that have a value, in the order of a trace.
  [[nodiscard]] std::vector<ir::Binding> bindings() const;
  [[nodiscard]] ir::ModuleSet dropped() const;
  [[nodiscard]] ir::ModuleSet fired() const;
};

/// A decimal with few digits in (`low`, `high`].
algebra::Rational shortDecimalBetween(const algebra::Rational &low, const algebra::Rational &high);
/// Widens `all` to hold `part`.
void extend(algebra::Bounds &all, const algebra::Bounds &part);

/// By order, then by name.
bool comesFirstInTrace(Symbol a, Symbol b);

/// `formula` with each comparison about a variable that has no value replaced by `fallback`.
Formula whereDefined(const Formula &formula, const Formula &fallback,
                     llvm::function_ref<bool(Symbol)> hasValue);

/// A time for a message: `t = 2.5`, or a range.
std::string describeTime(const Ball &time);

} // namespace hydlac::verify::enclosure
