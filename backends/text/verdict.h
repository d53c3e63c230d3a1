#pragma once

#include "backends/display.h"
#include "ir/results/verdict.h"

namespace hydlac::backends {

/// `holds`, `violated` and so on.
std::string_view answerName(ir::Answer answer);

/// How the proof was made; empty for a search to a bound, which the answer itself describes.
std::string methodText(const ir::Proof &proof);
/// The facts or the pairs of modes that the proof rests on, a line each.
std::vector<std::string> invariantLines(const ir::Proof &proof);

/// `BOUNCE x3, HOLE`: the modules that fired at each jump.
std::string behaviourText(const ir::Program &program, const ir::Behaviour &behaviour);

/// The answer with its bound, the region, the table of behaviour against range, and the witness.
std::string verdictText(const ir::Verdict &verdict, const Display &display);

} // namespace hydlac::backends
