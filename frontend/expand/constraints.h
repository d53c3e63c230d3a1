#pragma once

#include "frontend/expand/evaluator.h"
#include "frontend/expand/side_conditions.h"
#include "ir/program/program.h"

namespace hydlac::frontend {

/// Lowers constraints and guards, with all calls expanded but the recursive ones.
class ConstraintLowering {
public:
  ConstraintLowering(Evaluator &evaluator, Reporter &reporter)
      : evaluator_(evaluator), reporter_(reporter) {}

  /// The body of a module. Errors go to the reporter, so that the other conjuncts are read too.
  ir::Constraint lower(const Node &node, const Scope &scope);
  ir::Constraint lower(const DefinitionCall &invocation);
  /// One level of a recursive definition, which a run has reached under a guard.
  ir::Constraint lowerRecursive(const DefinitionCall &invocation);
  /// Throws `Failure`.
  Formula guard(const Node &node, const Scope &scope, Mentions &mentions);

  /// The sides of all comparisons since the last call. They tell `x = 1` from `2*x = 2`, which have
  /// one formula.
  std::vector<Expr> takeSides() {
    keptSides_.clear();
    return std::exchange(sides_, {});
  }
  /// The positions among those sides of each comparison that `takeComparisons` will have.
  [[nodiscard]] const std::vector<size_t> &keptSides() const { return keptSides_; }
  /// Adds one of a body that was not lowered here.
  void keep(ir::WrittenSides sides) { comparisons_.push_back(std::move(sides)); }
  /// The variables of `\x.` outside any guard, which are plain variables of the program.
  [[nodiscard]] const std::vector<Symbol> &hoistedLocals() const { return hoisted_; }
  /// For `ir::Program::comparisons`.
  std::vector<ir::WrittenSides> takeComparisons() { return std::move(comparisons_); }

private:
  using Parts = std::vector<ir::Constraint>;

  /// What lies above the node at hand.
  struct Context {
    size_t guards = 0;
    /// Guards whose truth is not known before a run.
    size_t openGuards = 0;
    size_t binders = 0;
    bool isUnderExists = false;
    bool isUnderFalseGuard = false;
  };
  /// Two neighbours in a chain of comparisons.
  struct Pair {
    Formula formula;
    /// Those that `formula` has lost.
    std::vector<SideCondition> conditions;
    Mentions mentions;
    SourceRange range;
    ir::WrittenSides sides;
  };
  using Pairs = llvm::SmallVector<Pair, 2>;
  struct ActiveCall {
    const DefinitionCall *invocation;
    Context context;
  };

  void append(const Node &node, const Scope &scope, Context context, Parts &parts);
  void appendUnchecked(const Node &node, const Scope &scope, Context context, Parts &parts);
  ir::Constraint above(ir::Constraint::Kind kind, const Node &node, const Scope &scope,
                       Context context);
  void appendGuarded(const Node &node, const Scope &scope, Context context, Parts &parts);
  void appendExists(const Node &node, const Scope &scope, Context context, Parts &parts);
  void appendCall(const DefinitionCall &invocation, Context context, Parts &parts);
  void warnOfLostConditions(const DefinitionCall &deferred);
  [[nodiscard]] bool unrolls(const DefinitionCall &invocation, const ActiveCall &outer,
                             Context context) const;
  Formula guardOfCall(const DefinitionCall &invocation, Mentions &mentions);
  Formula junction(const Node &node, const Scope &scope, Mentions &mentions);
  Pairs pairsOf(const Node &chain, const Scope &scope);
  template <typename Visit> void forEachPair(const Node &chain, const Scope &scope, Visit visit);
  void keepSides(const Pair &pair);
  /// The innermost call of the same definition that is being expanded, or null.
  const ActiveCall *findActive(const DefinitionCall &invocation);
  [[nodiscard]] Failure circular(const DefinitionCall &invocation, std::string_view advice) const;
  void requireConstraint(const DefinitionCall &invocation) const;

  Evaluator &evaluator_;
  Reporter &reporter_;
  std::vector<ActiveCall> active_;
  std::vector<Symbol> hoisted_;
  std::vector<ir::WrittenSides> comparisons_;
  /// Those that use no parameter are computed once and share their terms.
  std::unordered_map<const Node *, Pairs> closedComparisons_;
  std::vector<Expr> sides_;
  std::vector<size_t> keptSides_;
};

} // namespace hydlac::frontend
