#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::backends {

/// One heading of a mode or a jump with what stands under it, as the text and the drawing show it.
struct Entry {
  std::string heading;
  std::vector<std::string> items;
};

/// Entries with no items are left out.
std::vector<Entry> describeMode(const ir::Automaton &automaton, const ir::Mode &mode);
std::vector<Entry> describeStart(const ir::Automaton &automaton, const ir::Start &start);
std::vector<Entry> describeJump(const ir::Automaton &automaton, const ir::Jump &jump);
/// The rule for coincidences of a component whose jumps compose, in sentences.
std::vector<std::string> describeComposition(const ir::AutomatonComponent &component);

std::string_view nameOf(ir::Mode::Kind kind);

/// Joins items by `separator`, and starts a new line rather than pass `width`.
std::vector<std::string> wrapped(const std::vector<std::string> &items, std::string_view separator,
                                 size_t width);

} // namespace hydlac::backends
