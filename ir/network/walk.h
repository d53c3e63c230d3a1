#pragma once

#include "ir/network/network.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::ir {

/// The ids of the processes or the locations that there are now, in order.
inline IdRange<ProcessId> processIds(const Network &network) {
  return IdRange<ProcessId>(network.processes.size());
}
inline IdRange<LocationId> locationIds(const Process &process) {
  return IdRange<LocationId>(process.locations.size());
}

/// Where an expression stands.
struct ExpressionSite {
  enum class Kind : uint8_t { Flow, Invariant, Guard, Assignment, Initial, Forbidden };
  Kind kind = Kind::Flow;
  /// The name of the location, or the origin of the transition.
  std::string_view owner;
};
/// As messages name it: `the flow of m1`.
std::string toString(const ExpressionSite &site);

using ExpressionVisitor = llvm::function_ref<void(const Expr &, const ExpressionSite &)>;
/// Every rate, assigned value and compared difference in the locations and transitions.
void forEachExpression(const Process &process, ExpressionVisitor visit);
/// The same for all processes, and the initial and forbidden sets.
void forEachExpression(const Network &network, ExpressionVisitor visit);

/// Sorted.
std::vector<Symbol> freeVariablesOf(const Network &network);
/// The variables of all processes, then the free ones.
std::vector<Symbol> variablesOf(const Network &network);

/// The conditions of those `sets` of a flat network that name `location`, or none.
std::vector<Formula> conditionsAt(LocationId location, const std::vector<StatePredicate> &sets);

/// The warnings of all processes, then those of the network.
std::vector<std::string> warningsOf(const Network &network);

} // namespace hydlac::ir
