#pragma once

#include "semantics/resolver/closure.h"

namespace hydlac::semantics::resolver {

/// Every way to resolve one group of connected rules. With no outcome, `conflict` says why.
struct GroupResult {
  std::vector<GroupSolution> outcomes;
  ModuleSet conflict;
};

/// Finds the maximal consistent sets of modules, over both sides of each guard that is open. It
/// tries only sets that avoid a known conflict.
GroupResult resolveGroup(const Setting &setting, const std::vector<RuleId> &group);

} // namespace hydlac::semantics::resolver
