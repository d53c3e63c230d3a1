#pragma once

#include "ir/diagnostics.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

/// For two modes or effects that become one: a guard that held in either holds in that.
inline void addFiredGuards(std::vector<ir::SourceRange> &kept,
                           const std::vector<ir::SourceRange> &others) {
  for (const ir::SourceRange other : others)
    if (!llvm::is_contained(kept, other))
      kept.push_back(other);
}

} // namespace hydlac::passes
