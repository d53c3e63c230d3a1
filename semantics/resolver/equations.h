#pragma once

#include "algebra/poly/univariate.h"
#include "algebra/solve/elimination.h"
#include "semantics/resolver/hierarchy.h"

#include <functional>
#include <set>

namespace hydlac::semantics::resolver {

/// A condition with the modules that it follows from.
struct Fact {
  Formula formula;
  ModuleSet support;
};

/// `value = 0` as an equation to solve, or the value of a solved unknown.
struct Derived {
  Expr value;
  ModuleSet support;
};

/// Picks among several solutions of one equation, and lists all ways to pick by replay.
class Chooser {
public:
  /// The same equation gets the same pick until `advance`.
  size_t pick(const Expr &equation, size_t count);
  /// Moves on to the next way; false after the last.
  bool advance();
  /// A copy that keeps the picks made since `advance`, and lists all ways to make further ones.
  [[nodiscard]] Chooser branch() const;
  [[nodiscard]] bool hasPicked() const { return !picks_.empty(); }

private:
  struct Pick {
    Expr equation;
    size_t index;
    size_t count;
    bool isMade = true;
  };
  std::vector<Pick> picks_;
  size_t kept_ = 0;
};

/// Solves equations for unknowns by substitution and elimination, in terms of all other symbols.
class EquationSolver {
public:
  /// `rank` is negative for a known symbol. An equation is solved for its unknown of highest rank.
  using Rank = std::function<int(Symbol)>;
  /// Unknowns below this rank are bounded by the program, and stay open where others can be solved.
  static constexpr int unboundedRank = 1'000;
  EquationSolver(Rank rank, algebra::Decider &decider, Chooser &chooser)
      : rank_(std::move(rank)), decider_(decider), chooser_(chooser) {}

  /// Inequalities that hold, by which a coefficient may be known not to vanish.
  void setBounds(Formula bounds) { bounds_ = std::move(bounds); }

  void add(const Expr &equation, const ModuleSet &support);
  /// Solves what `add` had to put off.
  void solve();

  /// Equations without unknowns that were found since the last call. They have yet to be checked.
  std::vector<Derived> takeResiduals() { return std::exchange(residuals_, {}); }
  /// Equations that no method here can solve.
  [[nodiscard]] const std::vector<Derived> &unsolved() const { return waiting_; }
  /// The modules behind all equations about which a question may have been asked.
  [[nodiscard]] const ModuleSet &questionSupport() const { return questionSupport_; }
  [[nodiscard]] const Derived *solutionFor(Symbol symbol) const { return solved_.find(symbol); }
  /// In the order of the symbols.
  void forEachSolution(llvm::function_ref<void(Symbol, const Expr &)> visit) const;
  [[nodiscard]] bool isUnknown(Symbol symbol) const { return rank_(symbol) >= 0; }
  [[nodiscard]] bool hasUnknown(const Expr &value) const;
  /// Puts in the solved unknowns, and adds what they follow from to `support`.
  [[nodiscard]] Expr reduce(const Expr &value, ModuleSet &support) const;

private:
  struct Pivot {
    size_t equation;
    algebra::LinearPart part;
  };

  [[nodiscard]] bool isBounded(Symbol unknown) const { return rank_(unknown) < unboundedRank; }
  /// By falling rank.
  [[nodiscard]] std::vector<Symbol> unknownsOf(const Expr &value) const;
  [[nodiscard]] std::optional<Pivot> findPivot() const;
  void assign(const algebra::LinearPart &pivot, const ModuleSet &support);
  void eliminate(const Pivot &pivot);
  void retryWaiting();
  bool eliminateAroundBounded();
  bool eliminateGenerically();
  bool solveNonlinear(size_t index);
  std::optional<std::vector<Expr>> rootsOf(const algebra::Polynomial &polynomial);
  std::optional<Expr> invertFunction(const Expr &equation, Symbol unknown);

  Rank rank_;
  Formula bounds_;
  algebra::Decider &decider_;
  Chooser &chooser_;
  algebra::SolvedForm<Derived> solved_;
  /// Those that have been in `solved_`.
  std::set<Symbol> assigned_;
  std::vector<Derived> waiting_;
  std::vector<Derived> residuals_;
  ModuleSet questionSupport_;
};

} // namespace hydlac::semantics::resolver
