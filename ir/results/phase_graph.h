#pragma once

#include "ir/results/trace.h"

namespace hydlac::ir {

/// A run in which each phase that an earlier one contains is replaced by an edge to that one.
struct PhaseGraph {
  struct Fold {
    /// Indices into the phases: every state that follows `from` here is a state of `to`.
    uint32_t from = 0;
    uint32_t to = 0;
    friend bool operator==(const Fold &, const Fold &) = default;
  };

  /// The phases that were kept.
  Trace tree;
  std::vector<Fold> folds;
  /// The phases whose successors are not all known.
  std::vector<uint32_t> open;

  /// True if every phase of every run, however long, is contained in a phase of the graph.
  [[nodiscard]] bool isClosed() const { return open.empty(); }
};

} // namespace hydlac::ir
