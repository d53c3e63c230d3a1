#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::passes {

struct ComposeOptions {
  /// Discrete variables that would make more modes become coefficients of the flows.
  size_t maxSwitchedModes = 0;
  /// If false, a component with only one event is composed too.
  bool needsSeveralEvents = true;
};

/// The automaton of one component in the form in which jumps compose. Each event is resolved
/// alone, and the modes once for all events, so the work grows with their sum and not their
/// product.
///
/// Nothing if the instants of the component do not come apart into several events, or if one event
/// or the number of modes is still too much.
std::optional<ir::AutomatonComponent> composeComponent(const ir::Program &program,
                                                       const ir::Component &component,
                                                       ComposeOptions options);

} // namespace hydlac::passes
