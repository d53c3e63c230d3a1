#pragma once

#include "ir/budgets.h"
#include "semantics/dynamics.h"

#include <unordered_set>

namespace hydlac::semantics {

struct ResolverOptions {
  /// Keep each result under its path condition, per group of connected constraints.
  bool reuse = true;
  /// A component with at least this many guards indexes them by gates and tables, so that a phase
  /// looks only at those near the state. The maximum turns guard reduction off.
  size_t indexFrom = 13;
  /// Copies of one `\x.` body that may be alive at once, and the depth of recursion in one phase.
  /// Past them the resolver throws `Undecided`.
  size_t maxCopies = budgets::copiesOfABody;
  size_t maxRecursion = budgets::maxRecursionInAPhase;
  /// Lasting rules that count only at time 0, since the driver answers for them afterwards.
  const std::unordered_set<const ir::Constraint *> *leftOut = nullptr;
  /// An executor follows runs on which free variables leave the guards alone. If false, a guard on
  /// a variable that is free by design takes each truth in each phase, and an interval lists such a
  /// variable as open if a guard reads its left limit.
  bool presumes = true;
};

/// Makes the resolver of each component.
///
/// Requires: the program passes have run. `program` outlives the result.
/// Ensures:  phases are resolved on demand, by the closure over guards with implicit continuity.
semantics::System makeSystem(const ir::Program &program, const ResolverOptions &options = {});
/// The same for one component that has no integer parts, whose names a system hands out.
std::unique_ptr<Dynamics> makeDynamics(const ir::Program &program, const ir::Component &component,
                                       const ResolverOptions &options);

} // namespace hydlac::semantics
