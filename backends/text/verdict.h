#pragma once

#include "backends/display.h"
#include "ir/results/verdict.h"

namespace hydlac::backends {

/// `holds`, `violated` and so on.
std::string_view answerName(ir::Answer answer);

/// `BOUNCE x3, HOLE`: the modules that fired at each jump.
std::string behaviourText(const ir::Program &program, const ir::Behaviour &behaviour);

/// The answer with its bound, the region, the table of behaviour against range, and the witness.
std::string verdictText(const ir::Verdict &verdict, const Display &display);

} // namespace hydlac::backends
