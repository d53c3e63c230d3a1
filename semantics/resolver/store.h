#pragma once

#include "algebra/solve/elimination.h"
#include "semantics/implicit_values.h"
#include "semantics/resolver/integer_parts.h"
#include "semantics/resolver/pieces.h"
#include "semantics/resolver/solvability.h"
#include <unordered_set>

namespace hydlac::semantics::resolver {

/// A slot that must be continuous, and the modules that demand it.
struct Continuity {
  Slot slot;
  ModuleSet support;
};

/// Conditions on what is known, under which a formula must hold and may hold.
struct Certainty {
  Formula surely;
  Formula possibly;
};

/// What a store of an interval makes smooth besides its own relations.
struct Watched {
  /// Guards, and inequalities of dropped modules, that have a `floor`.
  std::vector<Formula> steps;
  /// No relation is to come.
  bool isComplete = false;
};

/// The solution of the active relations of one candidate with its implicit continuity.
///
/// At an instant the unknowns are the present values. In an interval they are the highest
/// derivatives and the algebraic variables; the continuous slots are the states.
class Store {
public:
  Store(const Setting &setting, Chooser &chooser, const std::vector<Fact> &facts,
        const std::vector<Continuity> &continuity, const Watched &watched = {});
  Store(const Store &) = delete;

  [[nodiscard]] bool isConsistent() const { return !conflict_; }
  [[nodiscard]] const ModuleSet &conflict() const {
    HYDLAC_ASSERT(conflict_.has_value(), "only an inconsistent store has a conflict");
    return *conflict_;
  }
  /// For a conflict in an interval: conditions on the state whose change may end it.
  [[nodiscard]] std::vector<Formula> obstacles() const;
  [[nodiscard]] const std::vector<Formula> &pickedConditions() const {
    return solvability_.picked();
  }
  [[nodiscard]] Oracle &oracle() { return oracle_; }

  /// Puts in what is solved, and gives the result by cases. This and the next add to `support` the
  /// modules that they rest on.
  Formula reduce(const Formula &formula, ModuleSet &support);
  /// In an interval, it is about the time just after the start.
  Certainty certainty(const Formula &reduced, ModuleSet &support);
  /// All that the constraints demand and that the oracle has not settled.
  [[nodiscard]] Fact hypotheses() const;

  /// Checks the conditions that still have unknowns. Call it once no fact will be added, or
  /// none but those of a split.
  void finish(bool awaitsSplit = false);
  /// `isConsistent`, for a store that tries out more than `base` has and is never finished. Throws
  /// `Undecided` if only a guess could tell.
  [[nodiscard]] bool isConsistentBeyond(const Store &base) const;
  /// Gives `slot` its left limit, unless something determines or bounds it.
  void defaultToLeftLimit(Slot slot);

  /// Over knowns and open unknowns; nothing for an unknown that is not solved.
  std::optional<Expr> valueOf(Slot slot);
  /// True for a slot that flows from a start value.
  [[nodiscard]] bool isState(Slot slot) const;
  [[nodiscard]] bool isUnknown(Symbol symbol) const { return solver_.isUnknown(symbol); }
  [[nodiscard]] bool hasUnknown(const Expr &value) const { return solver_.hasUnknown(value); }
  [[nodiscard]] bool hasUnknown(const Formula &formula) const;
  /// True if the slot has a value only by differentiating a lower order.
  [[nodiscard]] bool isDerived(Slot slot) const;
  /// True unless the constraints determine how `value`, a term in states, moves.
  bool isDrivenByInput(const Expr &value);
  /// What the unsolved unknowns must satisfy.
  [[nodiscard]] Formula bounds() const;
  /// Conditions on states that must go on holding.
  [[nodiscard]] const std::vector<Watch> &watches() const { return watches_; }
  [[nodiscard]] const Pieces &pieces() const { return pieces_; }
  [[nodiscard]] const std::vector<Expr> &conserved() const { return conserved_; }

private:
  [[nodiscard]] bool isContinuous(Slot slot) const { return demandFor(slot) != nullptr; }
  /// Null unless the slot is continuous through an interval.
  [[nodiscard]] const Continuity *demandFor(Slot slot) const;
  bool defineUnstartedState(const Expr &zero);
  [[nodiscard]] int rankOf(Symbol symbol) const;
  [[nodiscard]] bool isInterval() const { return setting_.kind == PhaseKind::Interval; }
  void solve(const std::vector<Fact> &facts, const Watched &watched);
  void solveEquations(std::vector<Fact> &closed);
  bool choosePieces(const Watched &watched);
  void findImplicitValues(const Formula &allBounds, const Watched &watched);
  void refuseImplicitSteps(const Watched &watched);
  void addInequality(Fact fact, bool isSeam, std::vector<Fact> &closed);
  [[nodiscard]] bool isKeptAlready(const Expr &value) const;
  [[nodiscard]] bool hasRunOutOfDerivatives() const;
  bool isLeftToGuess(const Expr &zero);
  void doubtBoundaries();
  void requireAnalyticFlow();
  void refuseSingularStart();
  void guess();
  [[nodiscard]] ModuleSet supportOfAll(const std::vector<Fact> &facts) const;
  void addFact(const Formula &formula, const ModuleSet &support);
  void keepAtZero(const Derived &residual, std::vector<Fact> &closed);
  void check(const std::vector<Fact> &closed);
  Expr reduce(const Expr &value, ModuleSet &support);
  std::optional<Expr> rateOf(Symbol state, ModuleSet &support);
  Certainty certaintyOfComparison(const Formula &reduced, ModuleSet &support);

  const Setting &setting_;
  const std::vector<Continuity> continuity_;
  Chooser &chooser_;
  /// In an interval, the entries of `continuity_` by slot.
  llvm::SmallDenseMap<uint32_t, const Continuity *, 8> continuityOf_;
  std::unordered_set<Symbol> bounded_;
  Solvability solvability_;
  EquationSolver solver_;
  Pieces pieces_;
  EntryOracle oracle_;
  /// Signs that the solutions of the equations rest on.
  std::vector<Watch> sideConditions_;
  std::vector<Fact> inequalities_;
  /// Reduced conditions that have unknowns.
  std::vector<Fact> open_;
  /// The equations among them that determine their unknowns, and what those follow from.
  ImplicitValues implicit_;
  ModuleSet implicitSupport_;
  /// Inequalities whose truth just after the start is not settled by the known rates.
  std::vector<Fact> unsettled_;
  /// For each of them, where it surely holds.
  std::vector<Formula> surely_;
  /// Conditions of which derivatives do not tell whether they go on holding.
  std::vector<Formula> doubts_;
  /// For an oracle that guesses: all that the store was made from.
  ModuleSet wholeSupport_;
  std::vector<Watch> watches_;
  std::vector<Expr> conserved_;
  algebra::ZeroSet zeros_;
  /// Continuous slots with no start value, which the constraints turned out to define.
  std::vector<std::pair<Symbol, Expr>> defined_;
  std::optional<ModuleSet> conflict_;
  /// In an interval, before any piece is put in: the inequalities, and the equations on states that
  /// a kink or a step can make true for a stretch.
  std::vector<Fact> demands_;
  /// Where the open unknowns have a solution.
  Formula solvable_;
};

} // namespace hydlac::semantics::resolver
