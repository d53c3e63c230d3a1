#pragma once

#include "algebra/logic/region.h"

namespace hydlac::verify {

/// Unions of boxes with rational corners that hold between them a region whose own bounds have no
/// closed form.
struct BoxApproximation {
  algebra::Region inner = algebra::Region::nothing();
  /// Includes `inner`.
  algebra::Region outer = algebra::Region::nothing();
};

/// Nothing if `region` can be written exactly. The boxes are cut to `domain`, which holds `region`.
std::optional<BoxApproximation> boxesIfNeeded(const algebra::Region &region,
                                              const algebra::Region &domain,
                                              const std::vector<algebra::Symbol> &parameters);

} // namespace hydlac::verify
