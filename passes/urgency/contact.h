#pragma once

#include "passes/urgency/conditions.h"

namespace hydlac::backends {

/// How the flow of a mode meets a surface, told by the first derivative along it that is not zero.
/// A side is the sign of the surface: 1 or -1.
class Contact {
public:
  Contact(const ir::Mode &mode, const Expr &surface, Pruner &pruner);

  /// The surface, then its derivatives, as far as they tell something.
  [[nodiscard]] const std::vector<Expr> &derivatives() const { return derivatives_; }
  /// The state is on `side` just after now.
  [[nodiscard]] Formula leavesTo(int side) const;
  /// The state was on `side` just before now, and derivative number `order` is the first to say so.
  [[nodiscard]] Formula arrivesFrom(int side, size_t order) const;
  /// The same at any order from 1.
  [[nodiscard]] Formula arrivesFrom(int side) const;
  /// States on the surface at which the side before and after is not known.
  [[nodiscard]] Formula unsettled() const;

private:
  [[nodiscard]] Formula vanishesBelow(size_t order) const;

  std::vector<Expr> derivatives_;
  /// Where all of `derivatives_` vanish, the state stays on the surface.
  bool isComplete_ = false;
};

} // namespace hydlac::backends
