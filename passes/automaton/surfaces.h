#pragma once

#include "ir/stay.h"
#include "passes/automaton/mode_table.h"

namespace hydlac::passes {

/// The surfaces on which a stay in one mode can end.
class Surfaces {
public:
  /// Throws `Undecided` if a guard can change its truth without crossing a surface.
  Surfaces(const ir::Dynamics &dynamics, const ModeTable &modes, ir::ModeId id,
           const ir::Stay &stay, const algebra::Assumptions &invariant);

  /// Each has leading coefficient 1 and changes along the flow.
  [[nodiscard]] const std::vector<ir::Expr> &all() const { return surfaces_; }
  /// True if there are too many, or too many curved ones, to resolve all the ways they can meet.
  [[nodiscard]] bool areCrowded() const;

  /// The gates that are zero on `surface` when no other surface is.
  [[nodiscard]] std::vector<ir::Gate> gatesOn(const ir::Expr &surface) const;
  /// The gates that are zero in `current`, which is split until that is known.
  [[nodiscard]] std::vector<ir::Gate> gatesIn(Case &current) const;

private:
  struct MovingAxis {
    uint32_t index;
    ir::Expr form;
  };

  std::vector<ir::Gate> *add(const ir::Expr &difference);

  const ir::Dynamics &dynamics_;
  const ir::Stay &stay_;
  std::vector<ir::Gate> resting_;
  std::vector<MovingAxis> axes_;
  std::vector<ir::Expr> surfaces_;
  std::unordered_map<ir::Expr, std::vector<ir::Gate>> gates_;
};

} // namespace hydlac::passes
