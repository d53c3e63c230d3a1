#pragma once

#include "verify/enclosure/arc.h"

#include <variant>

namespace hydlac::verify::enclosure {

/// Every watch keeps its truth over the whole arc.
struct Clear {};

/// Every watch keeps its truth until `surfaces` vanish together.
struct Hit {
  /// Up to the zero.
  Arc arc;
  /// Where that is in the whole arc.
  TaylorModel fraction;
  std::vector<size_t> surfaces;
  /// The time since the course began, if it is known exactly.
  std::optional<Expr> root;
};

/// Every watch keeps its truth up to `from`. From there to `to`, a truth can change only where one
/// of `suspects` vanishes, but it is not known whether one does, or which does first.
struct Stall {
  double from = 0;
  double to = 0;
  std::vector<size_t> suspects;
  /// True if one of them is proved to vanish.
  bool isCrossed = false;
};

/// The sign that `surface` has at `position`, or just after the start, if that is strict.
Signs signBefore(const Arc &arc, size_t surface, double position);

/// Isolates the first zero that may change the truth of a watch. `arc` starts `elapsed` after its
/// course; `freshNoise` is a noise symbol that nothing uses.
std::variant<Clear, Hit, Stall> findFirstEvent(const Arc &arc, const Ball &elapsed,
                                               size_t freshNoise, long bits, bool ignoresTimeLimit);

} // namespace hydlac::verify::enclosure
