#include "ir/results/run_bound.h"

namespace hydlac::ir {
namespace {

/// The command line's contract fixes this, so `--effort` does not scale it.
constexpr size_t defaultPhases = 1000;

} // namespace

RunBound orDefault(RunBound bound) {
  if (isUnbounded(bound))
    bound.phases = defaultPhases;
  return bound;
}

std::string defaultBoundMessage() {
  return "a run with no bound ends after 1,000 phases; give -p or -t";
}

} // namespace hydlac::ir
