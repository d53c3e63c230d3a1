#pragma once

#include "passes/urgency/plant.h"

#include <map>
#include <set>

namespace hydlac::backends {

/// The side of a surface that a mode does not watch.
inline constexpr int noSide = 0;

struct SideChange {
  int from = noSide;
  /// Over the state before the move.
  Formula condition;
  int to = noSide;
};

/// By surface. A move is possible only from a side that is listed; a surface that is not listed
/// keeps its side.
using SideChanges = std::map<size_t, std::vector<SideChange>>;

/// A jump that arrives from one side of its surface, or a passage through a surface.
struct Move {
  ir::ModeId source{};
  ir::ModeId target{};
  Formula guard;
  /// Null for a passage.
  const ir::Jump *jump = nullptr;
  SideChanges changes;
};

/// A plant whose modes are split by the sides of their surfaces. On each side an invariant stops
/// time at the surface, so a run must take a move there.
struct SplitPlant {
  std::vector<Expr> surfaces;
  /// For each mode that can be reached, and each surface that it watches, the sides that can.
  std::map<ir::ModeId, std::map<size_t, std::set<int>>> sides;
  /// For the same modes, what holds during a stay and at both its ends.
  std::map<ir::ModeId, Formula> facts;
  /// In the order of the plant's starts.
  std::vector<SideChanges> starts;
  std::vector<Move> moves;
};

/// `plant` outlives the result.
SplitPlant splitBySides(const Plant &plant, Pruner &pruner, std::vector<std::string> &warnings);

} // namespace hydlac::backends
