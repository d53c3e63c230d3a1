#pragma once

#include "algebra/logic/simplify.h"
#include "semantics/mode_flow.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_map>

namespace hydlac::backends {

using algebra::Expr;
using algebra::Formula;
using algebra::Relation;
using algebra::Symbol;
using ir::assign;
using ir::lookUp;
using Assignments = std::vector<ir::Assignment>;

/// A comparison other than `!=`.
bool isConvexAtom(const Formula &formula);
/// The disjuncts of an Or, or the two sides of `!=`.
std::vector<Formula> alternativesOf(const Formula &clause);
/// The conjuncts that are convex atoms.
Formula convexPart(const Formula &condition);
/// The convex pieces of `condition` if none is pruned, counted up to some large number.
size_t pieceCount(const Formula &condition);
/// A condition with more pieces is not worth taking apart.
inline constexpr size_t manyPieces = 256;

/// Holds where `assignments` change some value.
Formula changesSomething(const Assignments &assignments);

Formula isZero(const Expr &value);
/// `value` has the sign `side`, or is zero if `orZero`.
Formula hasSign(const Expr &value, int side, bool orZero = false);
bool isStrict(const Formula &comparison);

/// The total degree in the variables; nothing if `value` is not a polynomial in them.
std::optional<size_t> degreeOf(const Expr &value);

bool mentionsAny(const std::vector<Symbol> &symbols, const std::vector<Symbol> &wanted);
/// The conjuncts of `facts` that have no symbol outside `symbols`.
Formula factsAbout(const Formula &facts, const std::vector<Symbol> &symbols);

/// Proves conditions impossible where a little work does that. Exports use it only to leave out
/// what cannot happen, so a failed proof costs size and never a run.
class Pruner {
public:
  bool isPossible(const Formula &condition);
  /// The same, but it spares the solver all that is not affine.
  bool seemsPossible(const Formula &condition);
  /// Conjunctions with no `!=`, whose union is `condition` wherever `context` holds.
  /// Throws `ExportRefused` if there are too many.
  std::vector<Formula> disjuncts(const Formula &condition, const Formula &context = {});

private:
  std::vector<Formula> narrow(const Formula &conjunction, const Formula &condition,
                              const Formula &context);

  static constexpr size_t solverAllowance = 600'000;
  algebra::Refuter refuter_{1, solverAllowance};
  algebra::Refuter quickRefuter_{0, SIZE_MAX};
  std::unordered_map<Formula, bool> known_;
};

} // namespace hydlac::backends
