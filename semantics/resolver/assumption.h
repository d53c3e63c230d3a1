#pragma once

#include "semantics/resolver/store.h"

namespace hydlac::semantics::resolver {

/// Narrows the open values at time 0 by the program's assumption. It comes after the search, so it
/// drops no module. False if no value is left.
bool narrowByAssumption(const Setting &setting, Resolution &start);

} // namespace hydlac::semantics::resolver
