#include "passes/automaton/upkeep.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

void listGaps(ir::Automaton &automaton) {
  automaton.gaps.clear();
  for (const ir::AutomatonComponent &component : automaton.components)
    for (const ir::Mode &mode : component.modes)
      if (mode.kind == ir::Mode::Kind::Unresolved &&
          !llvm::is_contained(automaton.gaps, mode.reason))
        automaton.gaps.push_back(mode.reason);
}

} // namespace hydlac::passes
