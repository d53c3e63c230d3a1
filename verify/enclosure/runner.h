#pragma once

#include "verify/enclosure/step_listener.h"

namespace hydlac::verify::enclosure {

struct RunReport {
  /// The first doubt that ended a path.
  std::optional<NeedsRefinement> doubt;
  /// The highest phase number reached, and roughly the latest time.
  size_t phases = 0;
  double reached = 0;
  bool isSetValued = false;
};

/// Follows every path from `start` by driving the resolver with an oracle that answers from
/// enclosures. What cannot be decided ends its own path.
RunReport followPaths(semantics::System &system, Path start, const EnclosureTask &task,
                      StepListener &listener);

} // namespace hydlac::verify::enclosure
