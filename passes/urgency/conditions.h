#pragma once

#include "algebra/logic/simplify.h"
#include "ir/budgets.h"
#include "ir/network/network.h"
#include "ir/network/shapes.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_map>

namespace hydlac::passes {

using algebra::Expr;
using algebra::Formula;
using algebra::Relation;
using algebra::SignSet;
using algebra::Symbol;
using ir::assign;
using ir::lookUp;
using Assignments = std::vector<ir::Assignment>;

/// The disjuncts of an Or, or the two sides of `!=`.
std::vector<Formula> alternativesOf(const Formula &clause);
/// The conjuncts that are convex atoms.
Formula convexPart(const Formula &condition);
/// The convex pieces of `condition` if none is pruned, counted up to some large number.
size_t pieceCount(const Formula &condition);
/// A condition with more pieces is not worth taking apart.
inline constexpr size_t manyPieces = 256;
/// As `coverOf`, but each piece keeps the convex part of `condition`, even what `context` implies.
std::optional<std::vector<Formula>> evidentPieces(const Formula &condition, const Formula &context);

/// Holds where `assignments` change some value.
Formula changesSomething(const Assignments &assignments);

Formula isZero(const Expr &value);

bool mentionsAny(const std::vector<Symbol> &symbols, const std::vector<Symbol> &wanted);
/// The conjuncts of `facts` that have no symbol outside `symbols`.
Formula factsAbout(const Formula &facts, const std::vector<Symbol> &symbols);

/// Answers `factsAbout` for one conjunction, in a time that does not grow with the other facts.
class Facts {
public:
  explicit Facts(const Formula &conjunction);
  [[nodiscard]] Formula about(const std::vector<Symbol> &symbols) const;

private:
  struct Fact {
    Formula formula;
    std::vector<Symbol> symbols;
  };
  std::vector<Fact> facts_;
  /// Each fact is listed under its first symbol, or under none.
  std::unordered_map<Symbol, std::vector<size_t>> bySymbol_;
};

/// The intersection of each initial set of `first` with each of `second`, which name other
/// processes. Throws `ExportRefused` if there are too many.
std::vector<ir::StatePredicate> initialProduct(const std::vector<ir::StatePredicate> &first,
                                               const std::vector<ir::StatePredicate> &second);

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
  /// The same in the context of those `facts` that are about `condition`. It is remembered, since
  /// two passes ask it of every guard.
  const std::vector<Formula> &disjunctsGiven(const Formula &condition, const Formula &facts);

private:
  struct Disjuncts {
    explicit Disjuncts(const Formula &given) : facts(given) {}
    Facts facts;
    std::unordered_map<Formula, std::vector<Formula>> byCondition;
  };

  std::vector<Formula> narrow(const Formula &conjunction, const Formula &condition,
                              const Formula &context);

  algebra::Refuter refuter_{1, budgets::urgencyRefutations};
  algebra::Refuter quickRefuter_{0, SIZE_MAX};
  std::unordered_map<Formula, bool> known_;
  /// By facts.
  std::unordered_map<Formula, Disjuncts> disjuncts_;
};

} // namespace hydlac::passes
