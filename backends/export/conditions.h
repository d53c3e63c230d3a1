#pragma once

#include "ir/automaton.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_map>

namespace hydlac::backends {

using algebra::Expr;
using algebra::Formula;
using algebra::Relation;
using algebra::Symbol;
using Assignments = std::vector<ir::Assignment>;

/// Null if `target` is not assigned.
const Expr *valueIn(const Assignments &assignments, Symbol target);
/// The value or the condition after all `assignments`, in terms of the state before them.
Expr after(const Assignments &assignments, const Expr &value);
Formula after(const Assignments &assignments, const Formula &condition);
/// Holds where `assignments` change some value.
Formula changesSomething(const Assignments &assignments);

Formula isZero(const Expr &value);
/// `value` has the sign `side`, or is zero if `orZero`.
Formula hasSign(const Expr &value, int side, bool orZero = false);
bool isStrict(const Formula &comparison);
/// A closed condition that holds wherever `condition` does.
Formula closed(const Formula &condition);

bool mentionsAny(const std::vector<Symbol> &symbols, const std::vector<Symbol> &wanted);
/// The conjuncts of `facts` that have no symbol outside `symbols`.
Formula factsAbout(const Formula &facts, const std::vector<Symbol> &symbols);

/// Proves conditions impossible where a little work does that. Exports use it only to leave out
/// what cannot happen, so a failed proof costs size and never a run.
class Pruner {
public:
  explicit Pruner(bool usesSolver = true) : solverBudget_(usesSolver ? 20'000 : 0) {}

  bool isPossible(const Formula &condition);
  /// Conjunctions with no `!=`, whose union is `condition` wherever `context` holds.
  /// Throws `ExportRefused` if there are too many.
  std::vector<Formula> disjuncts(const Formula &condition, const Formula &context = {});

private:
  std::vector<Formula> narrow(const Formula &conjunction, const Formula &condition,
                              const Formula &context);

  size_t solverBudget_;
  std::unordered_map<Formula, bool> known_;
};

} // namespace hydlac::backends
