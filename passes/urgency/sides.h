#pragma once

#include "passes/urgency/watched_surfaces.h"

#include <llvm/ADT/SmallVector.h>

#include <map>

namespace hydlac::passes {

/// Each of `sides` alone.
llvm::SmallVector<SignSet, 2> eachSide(SignSet sides);

struct SideChange {
  SignSet from = noSide;
  /// Over the state before the transition.
  Formula condition;
  SignSet to = noSide;
  /// Those of `condition`.
  std::vector<ir::DirectionTest> directionTests;
};

/// A transition is possible only from a side that is listed; a surface that is not listed keeps its
/// side.
using SideChanges = std::map<PlantSurfaceId, std::vector<SideChange>>;

/// An urgent transition as it arrives from one side of its surface, or a passage through a surface.
struct SidedTransition {
  ir::LocationId source{};
  ir::LocationId target{};
  Formula guard;
  Assignments assignments;
  std::string origin;
  std::vector<ir::DirectionTest> directionTests;
  SideChanges changes;
};

/// A plant whose locations are split by the sides of their surfaces. On each side an invariant
/// stops time at the surface, so a run must take a transition there.
struct SidedPlant {
  std::vector<Expr> surfaces;
  /// For each location that can be reached, and each surface that it watches, the sides that can.
  std::map<ir::LocationId, std::map<PlantSurfaceId, SignSet>> sides;
  /// In the order of the plant's starts.
  std::vector<SideChanges> starts;
  std::vector<SidedTransition> transitions;
  std::vector<std::string> warnings;

  [[nodiscard]] const Expr &surface(PlantSurfaceId id) const { return surfaces[indexOf(id)]; }
};

/// `plant` is in the urgent form. `forms` learns how to write the tests that guards gain.
SidedPlant findSides(const ir::Process &plant, ir::WrittenForms &forms, Pruner &pruner);

} // namespace hydlac::passes
