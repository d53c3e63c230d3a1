#pragma once

#include "ir/program/local_name.h"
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

/// A relation or a guard of a `RuleTable`.
enum class RuleId : uint32_t {};
/// A `\x.` of a `RuleTable`.
enum class BinderId : uint32_t {};
/// The slot of a variable at order 0, which stands for the variable.
using VariableId = Slot;

inline constexpr uint32_t none = UINT32_MAX;
inline constexpr BlockId noBlock{none};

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
};

/// A relation, or a guard with the block that it switches on.
struct Rule {
  const ir::Constraint *source = nullptr;
  ModuleId module{};
  /// The copy of a `\x.` body that it is part of.
  BlockId owner = noBlock;
  BlockId body = noBlock;
  std::unique_ptr<Reach> reach;
  /// That of `source`; for a guard, by cases.
  Formula formula;
  std::optional<Formula> flowing;
  /// A guard or an inequality whose truth can change at a step that has no case of its own.
  bool hasFloor = false;

  [[nodiscard]] bool isGuard() const { return source->kind == ir::Constraint::Kind::Guarded; }
  /// A guard whose truth at an instant is known before any module is chosen.
  [[nodiscard]] bool isFixedAtInstant() const {
    return source->tense == ir::Tense::LeftLimits || source->tense == ir::Tense::Time;
  }
};

/// Constraints that hold together: a module, a consequent, or what stands under `[]` or `\x.`.
struct Block {
  std::vector<RuleId> rules;
  std::vector<BlockId> always;
  std::vector<BinderId> binders;
  /// The enclosing copy of a `\x.` body.
  BlockId owner = noBlock;
};

/// One place at which a `\x.` is written. Each copy of an enclosing body has its own.
struct Binder {
  const ir::Constraint *source;
  ModuleId module;
  BlockId owner;
  ir::LocalName name;
  size_t depth;
  std::vector<BlockId> copies;
};

/// A copy of a `\x.` body. Its blocks follow its first one, and its binders follow `firstInner`, in
/// the same order in all copies of equal bodies.
struct Copy {
  BinderId binder{};
  /// Its place in `Binder::copies`.
  size_t ordinal = 0;
  BinderId firstInner{};
  VariableId variable{};
};

/// The constraints of one component as flat tables, unfolded as far as runs have reached.
class RuleTable {
public:
  RuleTable(const ir::Program &program, const ir::Component &component,
            const ResolverOptions &options, std::shared_ptr<size_t> integerPartCount);

  [[nodiscard]] const ir::Program &program() const { return program_; }
  [[nodiscard]] const SlotTable &slots() const { return slots_; }
  [[nodiscard]] std::optional<Slot> slotOf(Symbol symbol) const;
  /// Throws `Undecided` for a derivative that has no slot.
  [[nodiscard]] Slot requireSlot(Symbol symbol) const;
  [[nodiscard]] VariableId variableOf(Slot slot) const { return slots_.variableOf(slot); }
  /// The program's variable behind `symbol`; null for `t` and for a variable that a run created.
  [[nodiscard]] const ir::Variable *declarationOf(Symbol symbol) const;

  /// Rules outside `[]`, and those under a `[]` that no guard encloses.
  [[nodiscard]] const std::vector<RuleId> &initialRules() const { return initial_; }
  [[nodiscard]] const std::vector<RuleId> &lastingRules() const { return lasting_; }

  [[nodiscard]] const Rule &rule(RuleId id) const { return rules_[indexOf(id)]; }
  [[nodiscard]] const Block &block(BlockId id) const { return blocks_[indexOf(id)]; }
  BlockId bodyOf(RuleId guard);
  const Reach &reachOf(RuleId id);
  /// The formula with each left limit read as the value itself, as in an interval.
  const Formula &flowingFormula(RuleId id);
  /// The first relation that was asked about and says the same, so that phases can share results.
  RuleId representativeOf(RuleId relation);
  /// The copy of a `\x.` body to use now: the one in use, or else one that has left nothing behind.
  BlockId copyFor(BinderId id, const History &history);
  /// Makes it if there is none yet.
  BlockId copyAt(BinderId id, size_t ordinal);
  [[nodiscard]] const Binder &binder(BinderId id) const { return binders_[indexOf(id)]; }
  [[nodiscard]] const Copy &copy(BlockId id) const { return copies_.at(id); }
  /// The held variable for `floor(inside)`.
  Slot integerPartOf(const Expr &inside);

private:
  /// Where new rules belong.
  struct Scope {
    ModuleId module;
    BlockId owner = noBlock;
    /// The name of the owner's variable; nested copies are named after it.
    std::optional<ir::LocalName> name;
    size_t depth = 0;
    size_t binders = 0;
  };

  Rule &at(RuleId id) { return rules_[indexOf(id)]; }
  Block &at(BlockId id) { return blocks_[indexOf(id)]; }
  void addVariable(Symbol symbol, unsigned order, const ir::Variable *declaration);
  void addTopLevel(const ir::Constraint &constraint, Scope &scope);
  const ir::Constraint &unfold(const ir::Constraint &call);
  RuleId addRule(const ir::Constraint &constraint, Scope &scope);
  BlockId addBlock(const ir::Constraint &constraint, Scope &scope);
  void fill(BlockId target, const ir::Constraint &constraint, Scope &scope);
  BlockId makeCopy(BinderId of);
  void gather(const ir::Constraint &constraint, bool lends, Reach &reach) const;
  [[nodiscard]] bool isAlive(BlockId copy, const History &history) const;

  const ir::Program &program_;
  ResolverOptions options_;
  SlotTable slots_;
  IdVector<Slot, const ir::Variable *> declarations_;
  llvm::DenseMap<const void *, Slot> slotByAtom_;
  std::deque<Rule> rules_;
  std::deque<Block> blocks_;
  std::deque<Binder> binders_;
  std::unordered_map<BlockId, Copy> copies_;
  std::deque<ir::Constraint> unfolded_;
  std::vector<RuleId> initial_;
  std::vector<RuleId> lasting_;
  std::unordered_multimap<size_t, RuleId> representatives_;
  std::unordered_map<Expr, Slot> integerParts_;
  /// Shared by the components of a system, whose variables must all differ.
  std::shared_ptr<size_t> integerPartCount_;
};

/// True if no present value of a variable occurs in it.
bool readsOnlyLeftLimits(const Formula &formula);
/// `formula` with `x` for each `x-`.
Formula withoutLeftLimits(const Formula &formula);

} // namespace hydlac::semantics::resolver
