#pragma once

#include "ir/automaton/automaton.h"
#include "passes/automaton/options.h"
#include "semantics/dynamics.h"

namespace hydlac::passes {

enum class Listing : uint8_t {
  IfSmall,  ///< It is given up as soon as it takes more than a little work.
  IfWhole,  ///< It is given up as soon as a budget would cut something off.
  InAnyCase ///< What a budget cuts off is left unresolved.
};

/// The automaton of one component with its coincidences listed. Each mode that an invariant search
/// cannot exclude is explored, by driving `dynamics` from a symbolic state on each of its surfaces.
/// If sparing modes leaves a gap or a stuck mode that full unrolling avoids, the result is
/// unrolled.
std::optional<ir::AutomatonComponent> exploreComponent(const ir::Program &program,
                                                       const ir::Component &component,
                                                       semantics::Dynamics &dynamics,
                                                       Unrolling unrolling, Listing listing);

} // namespace hydlac::passes
