#pragma once

#include "algebra/logic/assumptions.h"
#include "semantics/events/lasting_rules.h"

namespace hydlac::semantics {

/// Required rules that have no say in an instant. Whatever the states are, they have a solution for
/// unknowns of their own, which no other rule sets or reads there.
struct Observers {
  /// For each rule.
  std::vector<bool> includes;
  /// The values that equal their left limits at every instant, since a required rule demands it.
  SymbolSet steady;
  /// The unknowns of the observers.
  SymbolSet unknowns;
  /// Those of them that may differ from their left limits, sorted, with all that bounds them.
  std::vector<ir::Symbol> derived;
  ir::Formula derivedBounds;
};

/// `facts` hold of the present values at every instant.
Observers findObservers(const std::vector<LastingRule> &rules, const std::vector<bool> &isRequired,
                        const ir::VariableIndex &variables, const algebra::Assumptions &facts);

} // namespace hydlac::semantics
