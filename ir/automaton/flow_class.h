#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::ir {

/// The class of the flow of `mode`, from its rates alone. May throw `Undecided`.
FlowClass flowClassOf(const Mode &mode);

std::string_view toString(FlowClass flowClass);

} // namespace hydlac::ir
