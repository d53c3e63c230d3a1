#include "ir/automaton/gaps.h"

#include <functional>
#include <llvm/ADT/STLExtras.h>
#include <set>

namespace hydlac::ir {

std::vector<Symbol> presumedVariables(const Automaton &automaton) {
  std::set<Symbol> presumed;
  for (const AutomatonComponent &component : automaton.components) {
    for (const Start &start : component.initial)
      presumed.insert(start.presumed.begin(), start.presumed.end());
    for (const Jump &jump : component.jumps)
      presumed.insert(jump.presumed.begin(), jump.presumed.end());
  }
  return {presumed.begin(), presumed.end()};
}

std::string describePresumption(Symbol free) {
  return "the program does not determine " + free.toString() +
         ", which may change the truth of a guard";
}

bool inputsCauseJumps(const Automaton &automaton) {
  return llvm::any_of(automaton.components, [](const AutomatonComponent &component) {
    return !llvm::all_of(component.jumps, std::mem_fn(&Jump::isUrgent));
  });
}

void listGaps(Automaton &automaton) {
  automaton.gaps.clear();
  automaton.approximations.clear();
  for (const AutomatonComponent &component : automaton.components)
    for (const Mode &mode : component.modes) {
      if (mode.kind == Mode::Kind::Unresolved && !llvm::is_contained(automaton.gaps, mode.reason))
        automaton.gaps.push_back(mode.reason);
      for (const std::string &reason : mode.approximations)
        if (!llvm::is_contained(automaton.approximations, reason))
          automaton.approximations.push_back(reason);
    }
  const auto isDoubtful = [](const Effect &effect) { return effect.mayBeSpurious; };
  if (llvm::any_of(automaton.components, [&](const AutomatonComponent &each) {
        return llvm::any_of(each.initial, isDoubtful) || llvm::any_of(each.jumps, isDoubtful);
      }))
    automaton.approximations.emplace_back(
        "hydlac cannot tell how the flow goes on from some states");
  for (const Symbol free : presumedVariables(automaton))
    automaton.gaps.push_back(describePresumption(free));
}

} // namespace hydlac::ir
