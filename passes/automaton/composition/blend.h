#pragma once

#include "passes/automaton/composition/held_facts.h"
#include "semantics/events/observers.h"

namespace hydlac::passes {

/// Flows that a discrete variable chooses among, as `on = 0 => x' = -x` and `on = 1 => x' = 3 - x`.
/// One flow can have the variable as a coefficient instead: `x' = 3*on - x`. Processes that each
/// switch their own flow then share one mode.
struct Blend {
  ir::Symbol variable;
  /// How many values it takes.
  size_t count = 0;
  /// The guards on it.
  std::vector<semantics::LastingRule> guards;
  /// These say the same wherever the variable has one of its values.
  std::vector<ir::Constraint> relations;
};

/// One for each variable whose values `facts` list, and whose guards among the `observers` read
/// nothing else and give the same kind of relation for each value.
std::vector<Blend> findBlends(const std::vector<semantics::LastingRule> &rules,
                              const semantics::Observers &observers, const HeldFacts &facts);

/// `program` with the relations of each blend in place of its guards.
ir::Program blended(const ir::Program &program, const std::vector<Blend> &blends);

} // namespace hydlac::passes
