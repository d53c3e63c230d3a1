#pragma once

#include "verify/run/executor.h"

#include <unordered_map>

namespace hydlac::verify {

/// The intervals that a search has been through. Runs that made different choices often meet in one
/// state at one time, and then have one future.
class Visited {
public:
  explicit Visited(const semantics::System &system) : components_(system.components.ids()) {}

  /// False only for an interval that is in all respects one that was shown before.
  bool isNew(const ExactPhase &phase);

private:
  struct State {
    size_t number;
    ir::Ending ending;
    ir::Formula region;
    std::vector<ir::Symbol> symbols;
    std::vector<ir::Expr> values;
    std::vector<semantics::History> histories;
    ir::ModuleSet dropped;
    friend bool operator==(const State &, const State &) = default;
  };

  IdRange<ir::ComponentId> components_;
  /// By hash.
  std::unordered_multimap<size_t, State> states_;
  size_t storedValues_ = 0;
};

} // namespace hydlac::verify
