#pragma once

#include "ir/automaton/automaton.h"

#include <set>

namespace hydlac::backends {

std::string htmlText(std::string_view text);

/// Where a module is named, and where its constraints are written.
std::vector<ir::SourceRange> rangesOf(const ir::ModuleLabel &module);

/// The source files as HTML, cut into numbered pieces wherever a constraint begins or ends.
class Listing {
public:
  Listing(const ir::Diagnostics &sources, const ir::Program &program);

  /// Piece n is the span with the id `piece-n`.
  [[nodiscard]] std::string html() const;
  /// The numbers of the pieces that lie in `ranges`.
  [[nodiscard]] std::set<size_t> piecesOf(const std::vector<ir::SourceRange> &ranges) const;

private:
  const ir::Diagnostics &sources_;
  /// Sorted pairs of a file and an offset. Piece n runs from cut n to the next.
  std::vector<std::pair<uint32_t, uint32_t>> cuts_;
};

} // namespace hydlac::backends
