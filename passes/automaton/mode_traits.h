// The words that mode names are made of. Each has only letters, digits and `_`.
#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::passes {

/// One respect in which modes may differ, such as the value of a variable.
struct Trait {
  /// What it is about: `valve`, `SLIDE`.
  std::string stem;
  /// What it is in each mode that has it: `1`, `above_3`, `x2`. A word may be empty.
  std::vector<std::pair<ir::ModeId, std::string>> words;
  /// A mode that lacks the word may have the trait all the same.
  bool isOneSided = false;
};

/// The traits of some `modes` of a component, the most telling first: resting states, modules that
/// fire, modules that are dropped, created variables, sides of surfaces.
std::vector<Trait> traitsOf(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                            const std::vector<ir::ModeId> &modes);

/// For a flowing mode that nothing sets apart: the one definition that fires in it or that drives
/// it, else `flowing`.
std::string plainName(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                      const ir::Mode &mode);
/// For a stuck mode: the definitions in its conflict, or just those with a guard if there are any.
std::string conflictWord(const ir::Automaton &automaton, const ir::Mode &mode);

/// `y'` gives `yd`.
std::string wordFor(ir::Symbol variable);
/// With `_` between them, unless one is empty.
std::string joinWords(std::string_view first, std::string_view second);

} // namespace hydlac::passes
