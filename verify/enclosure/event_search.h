#pragma once

#include "verify/enclosure/flowpipe_segment.h"

#include <variant>

namespace hydlac::verify::enclosure {

/// Every watch keeps its truth over the whole segment.
struct Clear {};

/// Every watch keeps its truth until `surfaces` vanish together.
struct EventHit {
  /// Up to the zero.
  FlowpipeSegment segment;
  /// Where that is in the whole segment.
  TaylorModel fraction;
  std::vector<FlowSurfaceId> surfaces;
  /// The time since the plan began, if it is known exactly.
  std::optional<Expr> root;
};

/// Every watch keeps its truth up to `from`. From there to `to`, a truth can change only where one
/// of `suspects` vanishes, but it is not known whether one does, or which does first.
struct Stall {
  double from = 0;
  double to = 0;
  std::vector<FlowSurfaceId> suspects;
  /// True if one of them is proved to vanish.
  bool isCrossed = false;
};

/// The sign that `surface` has at `position`, or just after the start, if that is strict.
SignSet signBefore(const FlowpipeSegment &segment, FlowSurfaceId surface, double position);

/// Isolates the first zero that may change the truth of a watch. `segment` starts `elapsed` after
/// its plan; `freshNoise` is a noise symbol that nothing uses.
std::variant<Clear, EventHit, Stall> findFirstEvent(const FlowpipeSegment &segment,
                                                    const Ball &elapsed, size_t freshNoise,
                                                    long bits, bool ignoresTimeLimit);

} // namespace hydlac::verify::enclosure
