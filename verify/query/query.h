#pragma once

#include "ir/results/verdict.h"
#include "verify/enclosure/enclosure.h"
#include "verify/run/executor.h"

namespace hydlac::verify {

/// A question about every run of a program.
struct Query {
  using Kind = ir::QuestionKind;
  Kind kind = Kind::Check;
  /// The property or the goal.
  ir::Formula condition;
  /// The question as the user wrote it.
  std::string text;
  ir::RunBound bound;
  /// For where exact algebra ends.
  EnclosureOptions enclosure;
  /// For epsilon mode: its arithmetic, and the variables whose initial values are infinitesimal.
  /// The answer is then about all small enough values of those.
  Arithmetic *arithmetic = nullptr;
  std::vector<std::string> infinitesimals;
  /// Runs the tree of cases in `search`. It may hide subtrees that another search covers.
  std::function<void(semantics::System &, const RunOptions &, const ExactObserver &)> explore =
      execute;

  /// What is looked for: the goal, or the failure of the property.
  [[nodiscard]] ir::Formula target() const { return kind == Kind::Check ? !condition : condition; }
};

/// Follows the runs to the bound. A stop request leaves the rest undecided.
ir::Findings searchBounded(semantics::System &system, const Query &query);

/// Joins searches that together cover all runs, and replays a witness. With a stop request pending
/// nothing can be replayed, so the answer is then Unknown.
ir::Verdict conclude(semantics::System &system, const Query &query,
                     const std::vector<ir::Findings> &parts);

/// One search and its conclusion.
ir::Verdict answer(semantics::System &system, const Query &query);

} // namespace hydlac::verify
