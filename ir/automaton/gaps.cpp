#include "ir/automaton/gaps.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::ir {

void listGaps(Automaton &automaton) {
  automaton.gaps.clear();
  for (const AutomatonComponent &component : automaton.components)
    for (const Mode &mode : component.modes)
      if (mode.kind == Mode::Kind::Unresolved && !llvm::is_contained(automaton.gaps, mode.reason))
        automaton.gaps.push_back(mode.reason);
}

} // namespace hydlac::ir
