#pragma once

#include "verify/enclosure/path.h"

namespace hydlac::verify::enclosure {

/// What to take for a value that the program only bounds. A single choice can show that a goal is
/// met, but never that it is not.
enum class Choice : uint8_t { Every, Highest, Lowest };

/// The least ball known to hold the values that `bounds` allow for the symbol `open`. Only bounds
/// whose other symbols are all `isUsable` count. It is not finite if they leave a side open.
Ball rangeAllowed(Symbol open, const Formula &bounds, StateEvaluator &state,
                  llvm::function_ref<bool(Symbol)> isUsable);

/// Values at or near one end of the range of each open symbol of `phase` that has two ends. They
/// are proved to satisfy its bounds for as long as the symbols that are `isUsable` stay as they
/// are in `path`. Throws `Undecided`.
std::unordered_map<Symbol, Expr> chooseExtremes(const Path &path,
                                                const semantics::Resolution &phase, Choice choice,
                                                llvm::function_ref<bool(Symbol)> isUsable);

/// Gives `component` the values of `instant`. For every choice, an open one becomes an unknown.
void assign(Path &path, ComponentId component, const semantics::Instant &instant, Choice choice);

} // namespace hydlac::verify::enclosure
