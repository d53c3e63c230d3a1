#pragma once

#include "verify/enclosure/path.h"

namespace hydlac::verify::enclosure {

/// A part of a checkpoint's parameters that is enclosed in one go.
struct ParameterCell {
  algebra::Region region;
  /// Parameters that the region fixes; a value may use those of `box`.
  algebra::Point fixed;
  /// Holds the region, in the other parameters on which the state depends.
  std::vector<std::pair<Symbol, algebra::Bounds>> box;
  /// The splits that led to it.
  unsigned depth = 0;

  /// Throws `Undecided` if a parameter that matters is unbounded.
  static ParameterCell of(const Checkpoint &from, const algebra::Region &region);
  /// Those of the two halves that are not empty; the parameters take turns.
  [[nodiscard]] std::vector<ParameterCell> halves() const;
  /// The parts in which `value`, over parameters, is negative, zero and positive.
  [[nodiscard]] std::vector<ParameterCell> cutBy(const Checkpoint &from, const Expr &value) const;
  /// The corners of the box that lie in the region, if they are few.
  [[nodiscard]] std::vector<ParameterCell> corners() const;
  /// One point of it. `point` gets a value for every parameter of the checkpoint.
  [[nodiscard]] std::optional<ParameterCell> sample(const Checkpoint &from,
                                                    algebra::Point &point) const;

  /// The accuracy beyond which the width of the box hides any gain.
  [[nodiscard]] long usefulBits() const;
  /// At the working precision.
  [[nodiscard]] Path start(const semantics::System &system, const Checkpoint &from) const;
};

} // namespace hydlac::verify::enclosure
