#pragma once

#include "algebra/logic/region.h"
#include "algebra/number/numeric.h"
#include "ir/program/program.h"

namespace hydlac::ir {

/// How far a run goes.
struct RunBound {
  /// Point and interval phases are both counted.
  std::optional<size_t> phases;
  /// Events at this time and later are left out.
  std::optional<Expr> time;
};

/// A limit as the infinitesimals tend to 0.
struct Limit {
  /// -1 or 1 if it is infinite, else 0.
  int infinity = 0;
  Expr value;
};

/// A value of a run: exact, enclosed, or only bounded by the program.
struct Quantity {
  /// Over parameters and, in an interval, the absolute time `t`.
  std::optional<Expr> exact;
  /// Holds the value for all parameters of the case and, in an interval, at all its times.
  std::optional<algebra::Bounds> enclosure;
  /// What the constraints allow, for a value that they leave open.
  std::optional<algebra::Range> range;
  /// In epsilon mode.
  std::optional<Limit> limit;
};

struct Binding {
  Symbol variable;
  Quantity value;
};

/// Enclosures of the variables over one stretch of an interval with no closed form.
struct Slice {
  algebra::Bounds time;
  /// In the order of the phase's `values`.
  std::vector<algebra::Bounds> values;
};

/// How a path ends; the first six are HyLaGI's.
enum class Ending : uint8_t {
  None, ///< An inner phase.
  TimeLimit,
  StepLimit,
  Assertion,
  Inconsistency,
  NotSimulated,
  Interrupted, ///< By Ctrl-C or `--timeout`.
  Zeno,
  Undecided, ///< `reason` says why the run cannot go on.
};

struct Phase {
  bool isInstant = true;
  Quantity start;
  /// Only for an interval whose end is known and finite.
  std::optional<Quantity> end;
  bool isEndless = false;
  /// Sorted by order, then by name.
  std::vector<Binding> values;
  std::vector<Slice> slices;
  /// The parameters made so far on this path, sorted, and where this phase is valid.
  std::vector<Symbol> parameters;
  algebra::Region region;
  ModuleSet dropped;
  /// The adopted modules in which a guard holds; for Inconsistency, the modules in conflict.
  ModuleSet fired;
  Ending ending = Ending::None;
  std::string reason;
  /// Indices into `Trace::phases`.
  std::vector<uint32_t> children;
};

/// An interval comes in pieces where its flow has a kink, or its guards a step. They are one phase.
inline bool continuesInterval(const Phase &parent, const Phase &child) {
  return !parent.isInstant && !child.isInstant;
}

/// A tree of phases. A phase's id is its index plus 1, and children come after their parent.
struct Trace {
  const Program *program = nullptr;
  RunBound bound;
  std::vector<Phase> phases;
  std::vector<uint32_t> roots;
  std::vector<std::string> warnings;
};

/// The state of one trajectory at a given time.
struct Snapshot {
  std::vector<Symbol> parameters;
  algebra::Region region;
  /// Empty if the trajectory does not get that far; then `ending` and `reason` say why.
  std::vector<Binding> values;
  Ending ending = Ending::None;
  std::string reason;
};

struct Snapshots {
  const Program *program = nullptr;
  Expr time;
  std::vector<Snapshot> states;
  std::vector<std::string> warnings;
};

} // namespace hydlac::ir
