#pragma once

#include "algebra/logic/region.h"

namespace hydlac::ir {

/// What a writer may ask about the regions of a result. Each answer can take a solver, which
/// writers do not call, and each format needs only a few of them, so they are not stored.
class RegionOracle {
public:
  virtual ~RegionOracle() = default;

  /// As `Region::cells`. Null if they are not found; the region's formula still describes it.
  virtual const std::vector<algebra::Cell> *
  cellsOf(const algebra::Region &region, const std::vector<algebra::Symbol> &parameters) = 0;
  /// Nothing if no point is found.
  virtual std::optional<algebra::Point> pointOf(const algebra::Region &region,
                                                const std::vector<algebra::Symbol> &parameters) = 0;
  virtual algebra::Region unionOf(const algebra::Region &a, const algebra::Region &b) = 0;
  /// What is in `whole` and in neither of the others. Nothing if that is not found.
  virtual std::optional<algebra::Region>
  restOf(const algebra::Region &whole, const algebra::Region &a, const algebra::Region &b) = 0;
};

} // namespace hydlac::ir
