#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// A component whose jumps are taken one after the other in no time, in any order.
struct Sequenced {
  ir::AutomatonComponent component;
  /// Where its runs differ from those of jumps that are taken together.
  std::vector<std::string> warnings;
};

/// For tools that take one jump at a time. `observed` are the variables that assertions read.
///
/// Requires: the jumps of `component` compose.
/// Ensures:  jumps on one surface that are due together are one jump. Where jumps on different
///           surfaces coincide, some order of them does what they do together, or a further jump
///           leads to an Unresolved mode, or a warning says that runs may be missing.
Sequenced sequenceJumps(const ir::AutomatonComponent &component,
                        const std::vector<ir::Symbol> &observed);

} // namespace hydlac::passes
