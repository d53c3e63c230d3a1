#include "algebra/logic/domain.h"
#include "ir/program/typing.h"
#include "ir/program/walk.h"
#include "passes/program/constant_values.h"
#include "passes/program/passes.h"

#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/STLExtras.h>

#include <unordered_map>

namespace hydlac::passes {
namespace {

using ir::Constraint;
using ir::Expr;
using ir::Formula;
using ir::Placement;
using ir::Symbol;
using Kind = Constraint::Kind;

bool isPresent(Symbol symbol) { return symbol.kind() == Symbol::Kind::Variable; }

template <class Visit> void forEachConstraintOf(const ir::Program &program, const Visit &visit) {
  for (const ir::Module &module : program.modules)
    ir::forEachConstraint(module.body, visit);
}

/// While a guard is tested, its consequent lends continuity to what relations connect to the guard.
/// Where a relation could contradict that, the result depends on those connections and on which
/// guards were decided before. This finds the classes of connected variables in which it may.
class LentContinuity {
public:
  explicit LentContinuity(const ir::Program &program) {
    forEachConstraintOf(program, [&](const Constraint &constraint, Placement placement) {
      if (constraint.kind == Kind::Relation && placement.isLasting)
        read(constraint, placement.isGuarded);
    });
    isAtStake_.resize(uses_.size());
    for (unsigned node = 0; node < uses_.size(); ++node)
      if (uses_[node].lowest < uses_[node].highestLent)
        isAtStake_[classes_.findLeader(node)] = true;
  }

  [[nodiscard]] bool isAtStakeAround(Symbol symbol) const {
    const auto node = nodes_.find(variableOf(symbol));
    return node != nodes_.end() && isAtStake_[classes_.findLeader(node->second)];
  }

private:
  /// The orders of one variable.
  struct Use {
    /// Of the highest in each relation.
    unsigned lowest = UINT_MAX;
    unsigned highestLent = 0;
  };

  static Symbol variableOf(Symbol symbol) { return symbol.present().withOrder(0); }

  unsigned nodeOf(Symbol symbol) {
    const auto [entry, isNew] = nodes_.try_emplace(variableOf(symbol), uses_.size());
    if (isNew) {
      uses_.emplace_back();
      classes_.grow(entry->second + 1);
    }
    return entry->second;
  }

  void read(const Constraint &relation, bool isGuarded) {
    // At an instant only present values keep lower orders continuous, so they outrank left limits.
    std::unordered_map<unsigned, std::pair<bool, unsigned>> highest;
    for (const Symbol symbol : relation.mentions) {
      const unsigned node = nodeOf(symbol);
      classes_.join(node, nodeOf(relation.mentions.front()));
      highest[node] = std::max(highest[node], {isPresent(symbol), symbol.order()});
      if (isGuarded)
        uses_[node].highestLent = std::max(uses_[node].highestLent, symbol.order());
    }
    for (const auto &[node, mention] : highest)
      uses_[node].lowest = std::min(uses_[node].lowest, mention.second);
  }

  std::unordered_map<Symbol, unsigned> nodes_;
  std::vector<Use> uses_;
  llvm::IntEqClasses classes_;
  /// By the leader of each class.
  std::vector<bool> isAtStake_;
};

class Propagation {
public:
  explicit Propagation(ir::Program &program)
      : program_(program), index_(program), values_(constantValuesOf(program)), lent_(program) {
    forgetConnectingConstants();
  }

  void runPast(size_t mostLeftAlone) {
    std::vector<bool> isRead(values_.size());
    forEachConstraintOf(program_, [&](const Constraint &constraint, Placement placement) {
      const bool isGuard = constraint.kind == Kind::Guarded;
      for (const Symbol symbol : constraint.mentions)
        if (!valueOf(symbol))
          testsPresentValues_ |= isGuard && isPresent(symbol);
        else if (isGuard || placement.isGuarded)
          isRead[*index_.find(symbol)] = true;
    });
    if (static_cast<size_t>(llvm::count(isRead, true)) <= mostLeftAlone)
      return;
    for (ir::Module &module : program_.modules)
      rewriteModule(module.body);
    inferRoles(program_);
  }

private:
  /// Also for a left limit.
  [[nodiscard]] std::optional<Expr> valueOf(Symbol symbol) const {
    const std::optional<uint32_t> variable = index_.find(symbol);
    if (!variable || !values_[*variable] || symbol.order() > 0)
      return std::nullopt;
    return values_[*variable]->value;
  }

  /// A constant with two readers connects them.
  void forgetConnectingConstants() {
    std::vector<size_t> readers(values_.size());
    forEachConstraintOf(program_, [&](const Constraint &constraint, Placement placement) {
      if (constraint.kind != Kind::Guarded &&
          (!placement.isLasting || constraint.mentions.size() < 2))
        return;
      for (const Symbol symbol : constraint.mentions)
        if (const std::optional<uint32_t> variable = index_.find(symbol);
            variable && ++readers[*variable] > 1 && lent_.isAtStakeAround(symbol))
          values_[*variable].reset();
    });
  }

  void rewriteModule(Constraint &constraint) const {
    if (constraint.kind == Kind::Guarded)
      return rewriteGuard(constraint);
    if (constraint.kind == Kind::Relation)
      return rewriteDefinition(constraint);
    for (Constraint &child : constraint.children)
      rewriteModule(child);
  }

  /// Each constant of a chain would otherwise rest on all before it.
  void rewriteDefinition(Constraint &relation) const {
    const auto defined = llvm::find_if(relation.mentions, [&](Symbol symbol) {
      const std::optional<ConstantValue> &constant = values_[*index_.find(symbol)];
      return constant && constant->definition == &relation;
    });
    if (defined != relation.mentions.end())
      rewrite(relation, [&, own = *defined](Symbol symbol) {
        return symbol == own ? std::nullopt : valueOf(symbol);
      });
  }

  void rewriteGuard(Constraint &constraint) const {
    // A left limit anywhere below switches the guard off at time 0, so the last ones must stay.
    bool keepsLeftLimit = false;
    ir::forEachMention(constraint, [&](Symbol symbol, const Constraint &) {
      keepsLeftLimit |= ir::isLeftLimit(symbol) && !valueOf(symbol);
    });
    rewrite(constraint, [&](Symbol symbol) {
      return keepsLeftLimit || isPresent(symbol) ? valueOf(symbol) : std::nullopt;
    });
  }

  void rewrite(Constraint &constraint, algebra::Substitution values) const {
    std::optional<Formula> formula;
    if (llvm::any_of(constraint.mentions, values))
      algebra::failureOf([&] {
        formula = constraint.kind == Kind::Guarded ? guardWith(constraint, values)
                                                   : relationWith(constraint.formula, values);
      });
    if (formula) {
      constraint.formula = std::move(*formula);
      llvm::erase_if(constraint.mentions, values);
    }
    for (Constraint &child : constraint.children)
      rewrite(child, values);
  }

  /// Nothing if the guard would be decided before others that it may have had to wait for.
  [[nodiscard]] std::optional<Formula> guardWith(const Constraint &guard,
                                                 algebra::Substitution values) const {
    Formula result = algebra::substituteDefined(algebra::guarded(guard.formula), values);
    const std::vector<Symbol> symbols = result.symbols();
    const bool overtakes =
        symbols.empty() || (testsPresentValues_ && llvm::none_of(symbols, isPresent) &&
                            llvm::any_of(guard.mentions, isPresent));
    bool isAtStake = false;
    if (overtakes && !result.isFalse())
      ir::forEachMention(guard, [&](Symbol symbol, const Constraint &) {
        isAtStake |= lent_.isAtStakeAround(symbol);
      });
    return isAtStake ? std::nullopt : std::optional(std::move(result));
  }

  /// Nothing if a domain would be lost, or if a conflict would no longer name the constant.
  static std::optional<Formula> relationWith(const Formula &relation,
                                             algebra::Substitution values) {
    Formula result = relation.substitute(values);
    const std::vector<Formula> kept = algebra::domainConditions(result.difference());
    const auto isKept = [&](const Formula &condition) {
      const Formula rest = condition.substitute(values);
      return rest.isTrue() || llvm::is_contained(kept, rest);
    };
    if (result.isFalse() || !llvm::all_of(algebra::domainConditions(relation.difference()), isKept))
      return std::nullopt;
    return result;
  }

  ir::Program &program_;
  const ir::VariableIndex index_;
  std::vector<std::optional<ConstantValue>> values_;
  const LentContinuity lent_;
  /// Some guard reads a present value that stays in it.
  bool testsPresentValues_ = false;
};

} // namespace

void propagateConstants(ir::Program &program, size_t mostLeftAlone) {
  const auto mayBeConstant = [](const ir::Variable &variable) {
    return ir::neverChanges(variable.role) || variable.role == ir::Role::Algebraic;
  };
  if (static_cast<size_t>(llvm::count_if(program.variables, mayBeConstant)) <= mostLeftAlone)
    return;
  // What a recursive call connects is known only in a run.
  bool hasCall = false;
  forEachConstraintOf(program, [&](const Constraint &constraint, Placement) {
    hasCall |= constraint.kind == Kind::Call;
  });
  if (!hasCall)
    Propagation(program).runPast(mostLeftAlone);
}

} // namespace hydlac::passes
