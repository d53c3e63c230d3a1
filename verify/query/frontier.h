#pragma once

#include "verify/run/executor.h"

#include <limits>

namespace hydlac::verify {

/// How many phases of every run a search has seen with nothing to report.
class Frontier {
public:
  /// Shows `phase` to `observer`, and notes what comes of it.
  Continuation watch(const ExactPhase &phase, const ExactObserver &observer) {
    if (!waiting_.empty() && waiting_.back().depth == phase.depth)
      waiting_.pop_back();
    if (phase.sibling + 1 < phase.siblings)
      waiting_.push_back({phase.depth, phase.number});
    latest_ = phase.number;
    Continuation next = observer(phase);
    if (next.region || next.stopsPath || phase.ending == ir::Ending::Zeno)
      firstNoted_ = std::min(firstNoted_, phase.number);
    return next;
  }

  [[nodiscard]] size_t phases() const {
    return std::min({latest_, firstNoted_, waiting_.empty() ? latest_ : waiting_.front().number}) -
           1;
  }

private:
  struct Place {
    size_t depth;
    size_t number;
  };

  /// The phases of the present path that have siblings still to come.
  std::vector<Place> waiting_;
  size_t latest_ = 1;
  size_t firstNoted_ = std::numeric_limits<size_t>::max();
};

} // namespace hydlac::verify
