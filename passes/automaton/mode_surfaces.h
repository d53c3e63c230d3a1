#pragma once

#include "passes/automaton/mode_table.h"
#include "semantics/mode_flow.h"

namespace hydlac::passes {

/// True if there are too many, or too many curved ones, to resolve all the ways they can meet.
bool areCrowded(const std::vector<ir::Expr> &surfaces, const semantics::ModeFlow &flow);

/// The surfaces on which a stay in one mode can end.
class ModeSurfaces {
public:
  /// Throws `Undecided` if a guard can change its truth without crossing a surface.
  ModeSurfaces(const semantics::Dynamics &dynamics, const ModeTable &modes, ir::ModeId id,
               const semantics::ModeFlow &flow, const algebra::Assumptions &invariant);

  /// Each has leading coefficient 1 and changes along the flow.
  [[nodiscard]] const std::vector<ir::Expr> &all() const { return surfaces_; }
  [[nodiscard]] bool areCrowded() const;

  /// The gates that are zero on `surface` when no other surface is.
  [[nodiscard]] std::vector<semantics::SurfaceId> gatesOn(const ir::Expr &surface) const;
  /// The gates that are zero in `current`, which is split until that is known.
  [[nodiscard]] std::vector<semantics::SurfaceId> gatesIn(SymbolicCase &current) const;

private:
  struct MovingFamily {
    semantics::FamilyId id;
    ir::Expr form;
  };

  std::vector<semantics::SurfaceId> *add(const ir::Expr &difference);

  const semantics::Dynamics &dynamics_;
  const semantics::ModeFlow &flow_;
  std::vector<semantics::SurfaceId> resting_;
  std::vector<MovingFamily> families_;
  std::vector<ir::Expr> surfaces_;
  std::unordered_map<ir::Expr, std::vector<semantics::SurfaceId>> gates_;
};

} // namespace hydlac::passes
