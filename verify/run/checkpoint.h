#pragma once

#include "algebra/logic/region.h"
#include "semantics/dynamics.h"

namespace hydlac::verify {

/// The exact state from which one phase is computed, so that another executor can go on from it.
struct Checkpoint {
  struct Component {
    /// Before an interval, the instant that starts it; null if `interval` goes on through that
    /// instant, and before an instant.
    std::shared_ptr<const semantics::Instant> instant;
    /// The interval that ends or goes on here; null at time 0.
    std::shared_ptr<const semantics::Interval> interval;
    /// Over parameters. Before an instant, the left limits; else the values at the instant.
    semantics::Valuation values;
  };
  /// The kind of the phase to compute, and its number along the path. The first instant comes
  /// with its `instant` and `values`, and lacks only those that are implicit.
  bool isInstant = false;
  size_t number = 0;
  ir::Expr time;
  std::vector<ir::Symbol> parameters;
  algebra::Region region;
  IdVector<ir::ComponentId, Component> parts;
};

} // namespace hydlac::verify
