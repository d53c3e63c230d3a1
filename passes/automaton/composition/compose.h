#pragma once

#include "algebra/logic/assumptions.h"
#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// The automaton of one component in the form in which jumps compose. Each event is resolved
/// alone, and the modes once for all events, so the work grows with their sum and not their product.
///
/// Nothing if the instants of the component do not come apart into several events, or if one event
/// or the number of modes is still too much.
std::optional<ir::AutomatonComponent> composeComponent(const ir::Program &program,
                                                       const ir::Component &component);

} // namespace hydlac::passes
