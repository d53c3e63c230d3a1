#pragma once

#include "ir/program/walk.h"

#include <unordered_set>

namespace hydlac::semantics {

using SymbolSet = std::unordered_set<ir::Symbol>;

/// A relation or a guard under a `[]` that no guard encloses.
struct LastingRule {
  const ir::Constraint *constraint = nullptr;
  ir::ModuleId module{};

  [[nodiscard]] bool isGuard() const { return constraint->kind == ir::Constraint::Kind::Guarded; }
};

/// A relation with all the guards above it, by cases.
struct GuardedRelation {
  ir::Formula guard;
  const ir::Constraint *relation = nullptr;
};

/// Nothing if what holds at a time may depend on more than the values then: on a persistent
/// consequent, a created variable or an integer part.
std::optional<std::vector<LastingRule>> lastingRulesOf(const ir::Program &program,
                                                       const ir::Component &component);

std::vector<GuardedRelation> relationsOf(const ir::Constraint &rule);

/// True unless `symbol` is the highest order of its variable. Only such a value can be continuous.
bool hasRate(ir::Symbol symbol, const ir::VariableIndex &variables);

/// Calls `visit` on each value that `relation` keeps continuous at an instant.
template <typename Visit> void forEachContinuous(const ir::Constraint &relation, Visit visit) {
  for (const ir::Symbol mention : relation.mentions)
    for (unsigned order = 0; !ir::isLeftLimit(mention) && order < mention.order(); ++order)
      visit(mention.withOrder(order));
}

/// True for a guard that is written for instants: it waits for a crossing, or it sets states from
/// left limits. This is a guess at its purpose, and proves nothing.
bool isMeantForInstants(const LastingRule &rule, const ir::VariableIndex &variables);

} // namespace hydlac::semantics
