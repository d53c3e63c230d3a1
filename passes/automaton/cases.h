#pragma once

#include "algebra/logic/assumptions.h"

#include <map>

namespace hydlac::passes {

/// One way through the questions that a computation asks about a symbolic state.
class SymbolicCase : public algebra::Decider {
public:
  [[nodiscard]] virtual const algebra::Assumptions &assumptions() const = 0;
  /// Narrows this case with no sibling for the rest.
  virtual void assume(const algebra::Formula &fact) = 0;
  /// One of `count` alternatives that are all open to the same states.
  virtual size_t pick(size_t count) = 0;
};

/// What a computation ends with, as an index into a table of the caller's.
using OutcomeId = size_t;

struct CaseSplit {
  /// For each outcome, the condition under which it comes about.
  std::map<OutcomeId, algebra::Formula> conditions;
  /// The states that were left when the runs were used up.
  algebra::Formula unexplored = algebra::Formula::constant(false);
  size_t runs = 0;
};

/// Runs `work` once for each way in which `start` lets its questions be answered, at most `maxRuns`
/// times, where a run with many questions counts as several. Cases with fewer equations come first,
/// so what is left over are the rarest coincidences.
CaseSplit splitIntoCases(const algebra::Assumptions &start, size_t maxRuns,
                         llvm::function_ref<std::optional<OutcomeId>(SymbolicCase &)> work);

} // namespace hydlac::passes
