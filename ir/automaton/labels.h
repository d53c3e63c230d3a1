#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::ir {

ModuleLabel labelOf(const Module &module);

} // namespace hydlac::ir
