#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// Lists the variables of each component, and names each mode after what sets it apart: the values
/// that it fixes, else the modules that fire in it, else those that drive its flow.
void nameModesAndVariables(ir::Automaton &automaton);

} // namespace hydlac::passes
