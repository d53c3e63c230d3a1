#pragma once

#include "semantics/dynamics.h"
#include "semantics/resolver/resolver.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

#include <deque>
#include <unordered_map>

namespace hydlac::semantics::resolver {

using algebra::Expr;
using algebra::Formula;
using algebra::Relation;
using algebra::Symbol;
using ir::ModuleId;
using ir::ModuleSet;

using RuleId = uint32_t;
using BlockId = uint32_t;
/// The slot of a variable at order 0, which stands for the variable.
using VariableId = Slot;

inline constexpr uint32_t none = UINT32_MAX;

/// The highest order at which each of some variables occurs.
using Orders = llvm::SmallVector<std::pair<VariableId, unsigned>, 4>;
void raiseOrder(Orders &orders, VariableId variable, unsigned order);

/// What a rule and all below it mention.
struct Reach {
  /// Outside left limits.
  Orders present;
  Orders all;
  /// Of a guard: what its consequent would keep continuous, at an instant and in an interval.
  Orders lentPresent;
  Orders lentAll;
  bool hasLeftLimit = false;
  /// It creates variables, so what it touches is not known beforehand.
  bool createsVariables = false;
  /// A guard whose consequent is relations alone.
  bool isPlainGuard = true;
  /// A guard that reads left limits and the time alone.
  bool isFixedAtInstant = false;
};

/// A relation, or a guard with the block that it switches on.
struct Rule {
  const ir::Constraint *source = nullptr;
  ModuleId module{};
  /// The copy of a `\x.` body that it is part of.
  BlockId owner = none;
  BlockId body = none;
  std::unique_ptr<Reach> reach;
  std::optional<Formula> flowing;

  [[nodiscard]] bool isGuard() const { return source->kind == ir::Constraint::Kind::Guarded; }
};

/// Constraints that hold together: a module, a consequent, or what stands under `[]` or `\x.`.
struct Block {
  std::vector<RuleId> rules;
  std::vector<BlockId> always;
  std::vector<uint32_t> binders;
  /// The enclosing copy of a `\x.` body.
  BlockId owner = none;
};

/// The constraints of one component as flat tables, unfolded as far as runs have reached.
class RuleTable {
public:
  RuleTable(const ir::Program &program, const ir::Component &component,
            const ResolverOptions &options);

  [[nodiscard]] const ir::Program &program() const { return program_; }
  [[nodiscard]] const std::vector<Symbol> &slots() const { return slots_; }
  [[nodiscard]] std::optional<Slot> slotOf(Symbol symbol) const;
  /// Throws `Undecided` for a derivative that has no slot.
  [[nodiscard]] Slot requireSlot(Symbol symbol) const;
  [[nodiscard]] VariableId variableOf(Slot slot) const { return slot - slots_[slot].order(); }
  [[nodiscard]] bool isHighestOrder(Slot slot) const;
  [[nodiscard]] ir::Role roleOf(Slot slot) const { return roles_[slot]; }

  /// Rules outside `[]`, and those under a `[]` that no guard encloses.
  [[nodiscard]] const std::vector<RuleId> &initialRules() const { return initial_; }
  [[nodiscard]] const std::vector<RuleId> &lastingRules() const { return lasting_; }

  [[nodiscard]] const Rule &rule(RuleId id) const { return rules_[id]; }
  [[nodiscard]] const Block &block(BlockId id) const { return blocks_[id]; }
  BlockId bodyOf(RuleId guard);
  const Reach &reachOf(RuleId id);
  /// The formula with each left limit read as the value itself, as in an interval.
  const Formula &flowingFormula(RuleId id);
  /// The first relation that was asked about and says the same, so that phases can share results.
  RuleId representativeOf(RuleId relation);
  /// The copy of a `\x.` body to use now: the one in use, or else one that has left nothing behind.
  BlockId copyFor(uint32_t binder, const History &history);

private:
  struct Binder {
    const ir::Constraint *source;
    ModuleId module;
    BlockId owner;
    std::string name;
    size_t depth;
    std::vector<BlockId> copies;
  };
  /// Where new rules belong.
  struct Scope {
    ModuleId module;
    BlockId owner = none;
    /// The name of the owner's variable; nested copies are named after it.
    std::string name;
    size_t depth = 0;
    size_t binders = 0;
  };

  void addVariable(Symbol symbol, unsigned order, ir::Role role);
  void addTopLevel(const ir::Constraint &constraint, Scope &scope, bool isLasting);
  RuleId addRule(const ir::Constraint &constraint, Scope &scope);
  BlockId addBlock(const ir::Constraint &constraint, Scope &scope);
  void fill(BlockId target, const ir::Constraint &constraint, Scope &scope);
  BlockId makeCopy(uint32_t binder);
  void gather(const ir::Constraint &constraint, bool lends, Reach &reach) const;
  [[nodiscard]] bool isAlive(BlockId copy, const History &history) const;

  const ir::Program &program_;
  ResolverOptions options_;
  std::vector<Symbol> slots_;
  std::vector<ir::Role> roles_;
  llvm::DenseMap<const void *, Slot> slotByAtom_;
  std::deque<Rule> rules_;
  std::deque<Block> blocks_;
  std::deque<Binder> binders_;
  std::deque<ir::Constraint> unfolded_;
  std::vector<RuleId> initial_;
  std::vector<RuleId> lasting_;
  std::unordered_multimap<size_t, RuleId> representatives_;
};

/// True if no present value of a variable occurs in it.
bool readsOnlyLeftLimits(const Formula &formula);
/// `formula` with `x` for each `x-`.
Formula withoutLeftLimits(const Formula &formula);

} // namespace hydlac::semantics::resolver
