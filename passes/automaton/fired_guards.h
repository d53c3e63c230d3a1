#pragma once

#include "ir/diagnostics.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

inline bool isSameGuard(ir::SourceRange a, ir::SourceRange b) {
  return a.file == b.file && a.begin == b.begin && a.end == b.end;
}

/// For two modes or effects that become one: a guard that held in either holds in that.
inline void addFiredGuards(std::vector<ir::SourceRange> &kept,
                           const std::vector<ir::SourceRange> &others) {
  for (const ir::SourceRange other : others)
    if (llvm::none_of(kept, [&](ir::SourceRange own) { return isSameGuard(own, other); }))
      kept.push_back(other);
}

} // namespace hydlac::passes
