#pragma once

#include "algebra/region.h"

namespace hydlac::verify {

/// Unions of boxes with rational corners that hold between them a region whose own bounds have no
/// closed form.
struct Outline {
  algebra::Region inner = algebra::Region::nothing();
  /// Includes `inner`.
  algebra::Region outer = algebra::Region::nothing();
};

/// Nothing if `region` can be written exactly. The boxes are cut to `domain`, which holds `region`.
std::optional<Outline> outlineIfNeeded(const algebra::Region &region, const algebra::Region &domain,
                                       const std::vector<algebra::Symbol> &parameters);

} // namespace hydlac::verify
