#pragma once

#include "semantics/resolver/entailment.h"

namespace hydlac::semantics::resolver {

/// A guard that nothing determines, taken as true or as false for one phase.
using Assumption = std::pair<RuleId, bool>;

/// An assumption that only free values make true, as it does not follow from what it switched on.
struct FreeAssumption {
  Assumption assumption;
  std::vector<Slot> free;
};

/// The phase of one group of connected rules.
struct GroupSolution {
  ModuleSet dropped;
  /// Guards of adopted modules that hold.
  std::vector<RuleId> fired;
  std::vector<std::pair<Slot, Expr>> values;
  std::vector<Symbol> open;
  Formula bounds;
  std::vector<BlockId> started;
  std::vector<BlockId> copies;
  /// Left limits that active constraints read; they keep their value if nothing else gives one.
  std::vector<Slot> read;
  std::vector<Slot> states;
  std::vector<Slot> derived;
  std::vector<Watch> watches;
  std::vector<Expr> conserved;
  std::vector<IntegerPart> integerParts;
  std::vector<FreeAssumption> freeAssumptions;
  /// See `Resolution::presumed`. A left limit that is `read` is kept by right.
  std::vector<Slot> presumed;
};

/// Decides the guards of one candidate set of modules, one after another, until nothing changes.
class Closure {
public:
  Closure(const Setting &setting, Chooser &chooser, const std::vector<RuleId> &group,
          const ModuleSet &dropped, const std::vector<Assumption> &assumptions,
          bool prefersContinuity = false);

  /// Each way to end fills one of the three.
  struct Result {
    std::optional<GroupSolution> outcome;
    std::optional<ModuleSet> conflict;
    std::vector<RuleId> openGuards;
    /// For a conflict: conditions on the state whose change may end it.
    std::vector<Formula> obstacles;
    /// For a conflict that no further assumption would avoid: how many came before it.
    std::optional<size_t> assumptionsUsed;
  };
  /// `obstacles` are those of the conflicts of larger sets. They are watched, so that a module
  /// comes back when it can.
  Result run(const std::vector<Formula> &obstacles);
  /// The guards that a store decided, with their truth.
  [[nodiscard]] const std::vector<Assumption> &decided() const { return decided_; }
  /// The store after only those guards that read left limits alone.
  Store &runOnLeftLimits();

private:
  struct Pending {
    RuleId guard;
    ModuleSet support;
  };

  [[nodiscard]] bool isInterval() const { return setting_.kind == PhaseKind::Interval; }
  [[nodiscard]] bool isAdopted(RuleId id) const;
  [[nodiscard]] ModuleSet adoptedModules() const;
  /// The facts without what is assumed.
  [[nodiscard]] std::vector<Fact> constraintsAlone() const;
  const Formula &formulaOf(RuleId id);
  void keepSteadyValues(const Rule &rule);
  [[nodiscard]] bool isFixedAtInstant(const Rule &guard) const;
  void activate(RuleId id, ModuleSet support);
  void activateBlock(BlockId id, const ModuleSet &support);
  void fire(const Pending &pending, const ModuleSet &support);
  void demandContinuity(std::vector<Continuity> &demands, VariableId variable, unsigned order,
                        const ModuleSet &support) const;
  Store &store();
  bool isSwitchedOff(RuleId guard);
  bool decideFixedGuards();
  GuardTest test(RuleId guard, GuardTest plain);
  std::vector<VariableId> variablesAround(RuleId guard);
  bool decideGuards();
  [[nodiscard]] bool isFreeByDesign(Slot slot) const;
  bool preferContinuity();
  bool assumesRefutedGuard();
  void refuseGuardsOnInputs(const std::vector<RuleId> &open);
  bool applyAssumption(Result &result);
  void requireRealValues();
  void reviewAssumptions(GroupSolution &outcome);
  void presumeNoLeap(RuleId guard, GroupSolution &outcome);
  void presumeNoLimitOnBorder(RuleId guard, bool holds, GroupSolution &outcome);
  GroupSolution outcome(const std::vector<Formula> &obstacles);
  void refusePowersOfZero(const GroupSolution &outcome);
  void keepUncertain(GroupSolution &outcome);
  void addValues(GroupSolution &outcome);
  void watch(RuleId id, GroupSolution &outcome);
  Truth watch(const Formula &condition, GroupSolution &outcome);
  void noteSteps(RuleId id);

  const Setting &setting_;
  Chooser &chooser_;
  const ModuleSet &dropped_;
  std::vector<Assumption> assumptions_;
  bool prefersContinuity_;

  /// Every rule in force, of dropped modules too.
  std::vector<RuleId> seen_;
  std::vector<RuleId> relations_;
  std::vector<Pending> pending_;
  std::vector<Assumption> decided_;
  /// Those of them that are off only by the continuity that they lend.
  std::vector<RuleId> offByContinuity_;
  /// What assumptions, not constraints, have bounded.
  std::vector<Symbol> assumed_;
  /// Values that were uncertain when an assumption about this instant was made.
  std::vector<Symbol> uncertain_;
  Watched watched_;
  /// Picked signs of pivots and discriminants on which guards were decided. A later store may solve
  /// its equations without them.
  std::vector<Formula> premises_;
  /// The assumptions that were used, with the variables that their guards still read then.
  std::vector<FreeAssumption> applied_;
  /// The indices of `facts_` that come from those.
  std::vector<size_t> assumedFacts_;
  std::vector<Fact> facts_;
  std::vector<Continuity> continuity_;
  std::optional<Store> store_;
  GroupSolution partial_;
};

/// False where the guard reads a left limit that does not exist.
bool hasLeftLimits(const Setting &setting, RuleId guard);
/// Those of its left limits that are missing at an instant only because the variable was free.
std::vector<Slot> freeLeftLimits(const Setting &setting, RuleId guard);
/// False for a highest derivative, which an instant cannot choose apart from its neighbours.
bool mayBeFreeAtInstant(const SlotTable &slots, Slot slot);

} // namespace hydlac::semantics::resolver
