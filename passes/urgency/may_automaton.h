#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::backends {

// In this file every formula is a conjunction of comparisons, none of them `!=`.

struct Location {
  std::string name;
  /// A variable of the part that has no rate here may take any value that the invariant allows.
  std::vector<ir::Assignment> flow;
  algebra::Formula invariant;
  enum class Kind : uint8_t {
    Lasting,
    Transient, ///< No time passes.
    Final,     ///< No time passes, and no edge leaves.
  };
  Kind kind = Kind::Lasting;
};

struct Edge {
  size_t source = 0;
  size_t target = 0;
  /// Parts that have edges with one label take them together. Empty for an edge taken alone.
  std::string label;
  algebra::Formula guard;
  std::vector<ir::Assignment> reset;
  /// What the edge stands for, in words.
  std::string origin;
};

struct Part {
  std::string name;
  /// Those that this part alone changes.
  std::vector<algebra::Symbol> variables;
  std::vector<Location> locations;
  std::vector<Edge> edges;
  /// A monitor changes no variable; it keeps track of the side of one surface.
  bool isMonitor = false;
};

struct StateSet {
  /// A location for each part that it restricts, as (part, location).
  std::vector<std::pair<size_t, size_t>> locations;
  algebra::Formula condition;
};

/// A network of hybrid automata as other tools read them: an edge may be taken where its guard
/// holds, and only an invariant can force it.
struct MayAutomaton {
  const ir::Program *program = nullptr;
  std::vector<Part> parts;
  /// Each restricts every part.
  std::vector<StateSet> initial;
  std::vector<StateSet> forbidden;
  /// Where the runs differ from the program's.
  std::vector<std::string> warnings;
};

/// A network with the same runs, in which invariants force every jump. Each component becomes a
/// plant, and a monitor for each surface of which it must know the side. Throws `ExportRefused`.
MayAutomaton encodeUrgency(const ir::Automaton &automaton);

/// The product of all parts, or nothing if that is larger than the limits.
std::optional<MayAutomaton> flatten(const MayAutomaton &network, size_t maxLocations,
                                    size_t maxEdges);

/// Drops comparisons that others imply, and closes strict ones where that adds no run.
void simplifyGuards(MayAutomaton &model);

/// For a flat model: one initial location, left at once by an edge for each initial set.
void funnelInitialSets(MayAutomaton &model, const algebra::Formula &hull);
/// For a flat model: makes each forbidden set that spans all locations an edge to a final one.
void funnelForbiddenSets(MayAutomaton &model);

/// Holds each free variable still outside the locations that need it. A jump that leaves a value
/// open picks it in a location of its own, in no time. Returns false if there was nothing to do.
bool confineFreeVariables(MayAutomaton &model);

/// Every rate, assigned value and compared difference of a part, with the place where it stands.
void forEachExpression(
    const Part &part,
    llvm::function_ref<void(const algebra::Expr &, const std::string &place)> visit);
/// The same for all parts, and the initial and forbidden sets.
void forEachExpression(
    const MayAutomaton &model,
    llvm::function_ref<void(const algebra::Expr &, const std::string &place)> visit);

/// The variables of all parts, then the free ones: inputs, and values that a jump leaves open.
std::vector<algebra::Symbol> variablesOf(const MayAutomaton &model);
std::vector<algebra::Symbol> freeVariablesOf(const MayAutomaton &model);

// `plant` is an index into `MayAutomaton::parts`.

/// Stops time in a location, by a clock that runs only in such locations and may not pass 0.
void stopTime(MayAutomaton &model, size_t plant, size_t location, Location::Kind kind);
/// Adds a location in which no time passes, and returns its index.
size_t addInstantLocation(MayAutomaton &model, size_t plant, std::string name, Location::Kind kind);
algebra::Symbol stopClock(size_t plant);

} // namespace hydlac::backends
