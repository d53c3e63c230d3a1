#pragma once

#include "passes/resolver/store.h"

namespace hydlac::passes::resolver {

/// Narrows the open values at time 0 by the program's assumption. It comes after the search, so it
/// drops no module. False if no value is left.
bool narrowByAssumption(const Setting &setting, ir::Resolution &start);

} // namespace hydlac::passes::resolver
