#pragma once

#include "ir/automaton/values.h"
#include "ir/network/settings.h"
#include "ir/network/written_forms.h"

namespace hydlac::ir {

/// An index into `Network::processes`.
enum class ProcessId : uint32_t {};
/// An index into `Process::locations`.
enum class LocationId : uint32_t {};
/// An index into `Network::labels`.
enum class LabelId : uint32_t {};

struct LocationRef {
  ProcessId process{};
  LocationId location{};
  friend auto operator<=>(const LocationRef &, const LocationRef &) = default;
};

/// A closed interval with constant ends.
struct VariableRange {
  Symbol variable;
  Expr lower;
  Expr upper;
};

struct Location {
  enum class Kind : uint8_t {
    Lasting,
    Transient, ///< No time passes.
    Final,     ///< No time passes, and no transition leaves.
  };
  /// Letters, digits and `_`; unique in its process.
  std::string name;
  /// A variable that has no rate here may take any value that the invariant allows.
  std::vector<Assignment> flow;
  Formula invariant;
  Kind kind = Kind::Lasting;
  /// Holds during every stay, with no need to demand it, and at its ends too unless the form is
  /// urgent. Passes prune by it.
  Formula known;
  /// In the urgent form: what is only bounded here, and may leap during a stay.
  std::vector<Symbol> inputs;
  /// For a tool that has no inputs: the intervals that take their place in the flow.
  std::vector<VariableRange> inputRanges;
  /// For a final location in which the program goes on: why the network does not.
  std::optional<std::string> gap;
  /// The values of those variables of the program that the network does without.
  std::vector<Assignment> definitions;
};

/// Why a guard compares an expression that the program may not have.
struct DirectionTest {
  enum class Kind : uint8_t {
    Arrival,   ///< It is a derivative of the surface along the flow of the source.
    Departure, ///< It is the surface, or a derivative along the flow of the target, once assigned.
    Touch,     ///< It is a derivative that is watched for the sake of a touch of the surface.
  };
  Kind kind = Kind::Arrival;
  /// Both as the difference of a `Formula`.
  Expr difference;
  Expr surface;
  friend bool operator==(const DirectionTest &, const DirectionTest &) = default;
};

struct Transition {
  LocationId source{};
  LocationId target{};
  /// All processes that have a transition with this label take one together.
  std::optional<LabelId> label;
  Formula guard;
  /// All at once.
  std::vector<Assignment> assignments;
  /// What it stands for, in words.
  std::string origin;
  /// A further condition, on the values that the transition leaves open, where it is kept apart.
  Formula choiceBounds;
  /// In the urgent form: zero wherever `guard` holds, and not zero just before. One that has
  /// none is not urgent.
  std::optional<Expr> surface;
  /// For a tool that has no open values: what they add to each assigned variable, at most.
  std::vector<VariableRange> spreads;
  /// For the reader. One that `guard` no longer makes is passed over.
  std::vector<DirectionTest> directionTests;
};

/// Gives the initial states `assignments`, over all `choices` that meet `condition` at time 0.
struct InitialTransition {
  /// In a plant, and then in each of its monitors.
  std::vector<LocationRef> targets;
  std::vector<Symbol> choices;
  Formula condition;
  std::vector<Assignment> assignments;
};

/// One hybrid automaton of a network.
struct Process {
  enum class Kind : uint8_t {
    Plant,   ///< Stands for one component of the program, or for the product of all.
    Monitor, ///< Keeps track of the side of one surface. It moves only with a plant.
  };
  std::string name;
  Kind kind = Kind::Plant;
  /// Those that this process alone changes.
  std::vector<Symbol> variables;
  std::vector<Location> locations;
  std::vector<Transition> transitions;
  /// Of a plant, until `Network::initial` takes their place.
  std::vector<InitialTransition> starts;
  /// In the urgent form: as `AutomatonComponent::jumpsCompose`.
  bool transitionsCompose = false;
  /// Where its runs differ from those of its component.
  std::vector<std::string> warnings;

  Location &location(LocationId id) { return locations[indexOf(id)]; }
  [[nodiscard]] const Location &location(LocationId id) const { return locations[indexOf(id)]; }
  LocationId add(Location location) {
    locations.push_back(std::move(location));
    return idAt<LocationId>(locations.size() - 1);
  }
};

/// The states that are in all of `locations` and meet `condition`.
struct StatePredicate {
  std::vector<LocationRef> locations;
  Formula condition;
};

/// Hybrid automata that run side by side, share variables and synchronise on labels. A symbol that
/// is no process's variable is free: an input, or a value that a transition leaves open.
struct Network {
  /// Each form after the second keeps the promises of the one before it. A convex formula is a
  /// conjunction of comparisons, none of them `!=`.
  enum class Form : uint8_t {
    /// A transition is taken at the first time at which its guard holds.
    Urgent,
    /// A transition may be taken where its guard holds, and only an invariant can force it.
    /// Invariants are convex, and a clock stops time in each location that does not last.
    May,
    /// Guards are convex.
    ConvexGuards,
    /// `initial` has replaced the starts, and it and `forbidden` are convex. Writers take this.
    Convex,
  };
  /// The program's.
  std::string name;
  Form form = Form::Urgent;
  std::vector<Process> processes;
  std::vector<std::string> labels;
  /// Each names a location of every process.
  std::vector<StatePredicate> initial;
  std::vector<StatePredicate> forbidden;
  /// Even if no state is forbidden, because none of them can fail.
  bool hasAssertions = false;
  /// Those of all the program's variables, exported or not, so that no made-up name is one of them.
  std::vector<std::string> reservedNames;
  WrittenForms writtenForms;
  /// For a tool that starts from a box: the closure of the one initial set.
  std::vector<VariableRange> initialBox;
  /// For a tool that needs finite ranges: a run ends where the size of a variable would pass this.
  std::optional<algebra::Rational> variableLimit;
  /// Writers need these.
  std::optional<ToolSettings> settings;
  /// Where its runs differ from the program's, besides the warnings of the processes.
  std::vector<std::string> warnings;

  Process &process(ProcessId id) { return processes[indexOf(id)]; }
  [[nodiscard]] const Process &process(ProcessId id) const { return processes[indexOf(id)]; }
  [[nodiscard]] const Location &location(LocationRef ref) const {
    return process(ref.process).location(ref.location);
  }
  [[nodiscard]] const std::string &label(LabelId id) const { return labels[indexOf(id)]; }
  ProcessId add(Process process) {
    processes.push_back(std::move(process));
    return idAt<ProcessId>(processes.size() - 1);
  }
  [[nodiscard]] bool isFor(Analysis analysis) const {
    return settings && settings->analysis == analysis;
  }
  [[nodiscard]] bool isFlat() const { return processes.size() == 1; }
  /// The only process of a flat network.
  Process &flat() {
    HYDLAC_ASSERT(isFlat(), "the network is flat");
    return processes.front();
  }
  [[nodiscard]] const Process &flat() const {
    HYDLAC_ASSERT(isFlat(), "the network is flat");
    return processes.front();
  }
};

/// The id of `Network::flat()`.
inline constexpr ProcessId soleProcess{};

} // namespace hydlac::ir
