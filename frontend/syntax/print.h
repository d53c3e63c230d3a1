#pragma once

#include "frontend/syntax/tree.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace hydlac::frontend {

/// One node a line, with children indented.
std::string printTree(const SyntaxTree &tree);

/// Gives the text that stands for a name or a list element, or nothing to keep it as written.
using Respelling = llvm::function_ref<std::optional<std::string>(const Node &)>;

/// `node` as HydLa without blanks. `respell` is not asked about names that `node` binds itself.
std::string sourceText(const Node &node, const Words &words, Respelling respell);

} // namespace hydlac::frontend
