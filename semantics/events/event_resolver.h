#pragma once

#include "ir/automaton/automaton.h"
#include "semantics/dynamics.h"
#include "semantics/events/events.h"

namespace hydlac::semantics {

/// What one reset demands at an instant.
struct ResetOutcome {
  /// False if its own equations have no solution.
  bool isSolved = true;
  /// Over left limits and `t`; also those that it keeps continuous.
  std::vector<ir::Assignment> values;
  /// The values whose left limits it reads, and which therefore stay if nothing else gives one.
  std::vector<Symbol> read;
  std::vector<SourceRange> firedGuards;
};

/// Resolves one event of an `EventSplit` with the rest of its component left out. Its slots are
/// those of the component's `Dynamics`.
class EventResolver {
public:
  /// `program` outlives this.
  EventResolver(const ir::Program &program, const ir::Component &component,
                const SymbolSet &steady);
  ~EventResolver();

  /// For the instants that end `before`.
  void follow(const Interval &before);
  /// As `Dynamics::resolveInstant`; only the values that `group` owns mean anything.
  std::vector<Instant> resolve(const RuleGroup &group, Oracle &oracle);
  /// Nothing if its equations leave a value open or have several solutions, so that it is no reset.
  std::optional<ResetOutcome> solve(const LastingRule &reset, Oracle &oracle);

private:
  struct Tables;
  std::unique_ptr<Tables> tables_;
};

} // namespace hydlac::semantics
