#pragma once

#include "ir/program/program.h"

namespace hydlac::ir {

struct Assignment {
  Symbol target;
  Expr value;
  friend bool operator==(const Assignment &, const Assignment &) = default;
};

/// An index into `AutomatonComponent::modes`.
enum class ModeId : uint32_t {};

/// An index into `AutomatonComponent::jumps`.
enum class JumpId : uint32_t {};

/// The first of these that fits a flow. A state at rest counts as a coefficient.
enum class FlowClass : uint8_t {
  Unknown,      ///< Not classified, as in a mode that ends the run.
  ConstantRate, ///< Every rate is a number.
  Polynomial,   ///< Affine, and every solution is a polynomial in time.
  Affine,       ///< Every rate is affine in the states, the inputs and `t`.
  Nonlinear,
};

/// All expressions in a mode and in its jumps are over its states, its inputs and `t`. None has a
/// left limit or a variable of `fixed` in it.
struct Mode {
  enum class Kind : uint8_t {
    Flowing,
    Stuck,      ///< No set of modules is consistent, so the run ends.
    Unresolved, ///< The compiler does not know what follows.
  };
  Kind kind = Kind::Flowing;
  /// Letters, digits and `_`; unique in the automaton.
  std::string name;
  /// Each state with its rate. `y''= -10` gives y: y' and y': -10.
  std::vector<Assignment> flow;
  /// States with one known value here. They are in `flow` too, with rate 0.
  std::vector<Assignment> fixed;
  /// Algebraic variables and highest derivatives.
  std::vector<Assignment> definitions;
  std::vector<Symbol> inputs;
  Formula inputBounds;
  /// Holds on the open interval of every stay in this mode.
  Formula invariant;
  /// Whoever changes `flow` sets this anew, by `flowClassOf`, or to Unknown.
  FlowClass flowClass = FlowClass::Unknown;
  /// All other modules of the component are adopted.
  ModuleSet dropped;
  /// The adopted modules in which a guard holds; for Stuck, the modules in conflict.
  ModuleSet fired;
  /// Where those guards are written.
  std::vector<SourceRange> firedGuards;
  /// For Stuck and Unresolved.
  std::string reason;
  /// Why runs get here, if this is the undetermined mode of its component. That one flows and has
  /// no jumps. It has every way in which such a run can go on, and perhaps more: it does not show
  /// the instants, at which all but its states may leap, nor where a run ends.
  std::vector<std::string> approximations;

  [[nodiscard]] bool isUndetermined() const { return !approximations.empty(); }
};

/// What a jump or the start does. Its expressions may also use `choices`.
struct Effect {
  /// Parameter symbols for values that the constraints leave open, fresh each time.
  std::vector<Symbol> choices;
  Formula choiceBounds;
  /// Every variable and derivative that has a value at the instant itself and does not just keep
  /// its left limit there.
  std::vector<Assignment> instant;
  /// Those that have a value in the source mode and none at the instant.
  std::vector<Symbol> undefined;
  /// States of the target that do not keep their value; all at once.
  std::vector<Assignment> reset;
  ModuleSet dropped;
  ModuleSet fired;
  std::vector<SourceRange> firedGuards;
  ModeId target{};
  /// Only a term changes to another smooth piece, so a run counts no phase here.
  bool isSeam = false;
  /// False if the run is stuck at the instant itself, and so ends before it rather than with it.
  bool hasInstant = true;
  /// Only in a presuming automaton: free variables that are taken to change the truth of no guard,
  /// here or during the stay that follows. The runs on which they do are missing.
  std::vector<Symbol> presumed;
};

/// A stay in a mode has positive length and ends at the first time at which the guard of one of its
/// urgent jumps holds. Where several hold, any may be taken. An input stands for its left limit.
struct Jump : Effect {
  ModeId source{};
  /// Zero wherever `guard` holds, and not zero just before. Leading coefficient 1.
  Expr surface;
  /// Includes `surface = 0`. It is exact for states that a stay in `source` can reach.
  Formula guard;
  /// If false, an input brings it about. It has no surface, and may be taken or not at any time of
  /// a stay at which its guard holds and no urgent jump is due.
  bool isUrgent = true;
};

/// The initial states are `reset` over all `choices` that meet `choiceBounds`.
using Start = Effect;

struct AutomatonComponent {
  /// Every variable at every order that some mode uses, sorted.
  std::vector<Symbol> variables;
  ModuleSet modules;
  std::vector<Start> initial;
  std::vector<Mode> modes;
  std::vector<Jump> jumps;
  /// If true, jumps on different surfaces that fall on one instant, and that no jump to an
  /// Unresolved mode covers, are independent: each stays in its mode, neither reads or changes a
  /// variable that the other changes, and they are taken one after the other in no time.
  bool jumpsCompose = false;
  /// Those of `Automaton::variables` that belong here, whether or not a mode gives them a value.
  /// Sorted.
  std::vector<Symbol> declared;

  [[nodiscard]] const Jump &jump(JumpId id) const { return jumps[indexOf(id)]; }
  [[nodiscard]] const Mode &mode(ModeId id) const { return modes[indexOf(id)]; }
};

/// What an automaton keeps of a constraint, to point into the source.
struct ConstraintLabel {
  Constraint::Kind kind = Constraint::Kind::Relation;
  Timing timing = Timing::Lasting;
  /// How many guards stand above it.
  uint32_t guardDepth = 0;
  SourceRange range;
  /// It reads neither a variable nor `t`, as a guard on the arguments of a definition.
  bool isConstant = false;

  /// A relation that holds whenever its module is adopted, if only at time 0.
  [[nodiscard]] bool isUnguardedRelation() const {
    return kind == Constraint::Kind::Relation && guardDepth == 0;
  }
};

/// What an automaton keeps of a module.
struct ModuleLabel {
  std::string name;
  SourceRange range;
  /// Parents first. Conjunctions are left out, since one may span the text of other modules.
  std::vector<ConstraintLabel> constraints;
};

/// Components run side by side and share only `t`.
struct Automaton {
  std::string name;
  /// Sorted by name.
  std::vector<Variable> variables;
  /// Indexed by `ModuleId`.
  std::vector<ModuleLabel> modules;
  std::vector<Assertion> assertions;
  std::vector<AutomatonComponent> components;
  /// Why some behaviour is not in the automaton; empty if it is complete.
  std::vector<std::string> gaps;
  /// Why it may have runs that the program has not.
  std::vector<std::string> approximations;

  [[nodiscard]] const ModuleLabel &module(ModuleId id) const { return modules[indexOf(id)]; }
  [[nodiscard]] const AutomatonComponent &component(ComponentId id) const {
    return components[indexOf(id)];
  }
  [[nodiscard]] IdRange<ComponentId> componentIds() const {
    return IdRange<ComponentId>(components.size());
  }
  [[nodiscard]] bool isComplete() const { return gaps.empty(); }
  /// It has just the runs of the program.
  [[nodiscard]] bool isExact() const { return isComplete() && approximations.empty(); }
};

} // namespace hydlac::ir
