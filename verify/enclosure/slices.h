#pragma once

#include "verify/enclosure/flowpipe_segment.h"

namespace hydlac::verify::enclosure {

/// Cuts the flowpipe of one interval into slices, which stand in for its closed forms.
class Slicer {
public:
  Slicer() = default;
  /// `plan` is the first of the interval. Values that nothing bounds are left out, since a slice
  /// has bounds for each.
  explicit Slicer(const FlowPlan &plan);

  /// For each later plan of the interval, in which a constant may move or be another.
  void goOnWith(const FlowPlan &plan);
  /// Throws `NeedsRefinement` where a value may be undefined.
  void add(const FlowpipeSegment &segment);
  /// Gives each value that is not exact the hull of its slices.
  void encloseValues();

  std::vector<ir::Binding> values;
  std::vector<ir::Slice> slices;

private:
  /// For each of `values`, its index in the plan.
  std::vector<size_t> indices_;
  size_t segments_ = 0;
};

} // namespace hydlac::verify::enclosure
