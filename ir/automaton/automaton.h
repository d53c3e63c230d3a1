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

/// Numbers the events of a component whose jumps compose.
enum class EventId : uint32_t {};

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
  /// Where jumps compose: the values at an instant from which a run may go on in this mode.
  Formula entry = Formula::constant(false);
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
  /// It is not known how the flow goes on from some states of the guard, so every answer
  /// has its jump. No run is lost, but the program need not have a run that takes this one there.
  bool mayBeSpurious = false;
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

  // The rest is for a component whose jumps compose.

  /// Jumps of one event are alternatives.
  EventId event{};
  /// Where it is due as well, though it does not end a stay, as on a surface along which the flow
  /// rests. A jump that is due only there has a false guard and no surface.
  Formula joins = Formula::constant(false);
  /// Values that it demands to equal their left limits, and that another jump may change.
  std::vector<Symbol> kept;
  /// The run enters `target` whatever else is due. Otherwise `target` and `reset` tell only what
  /// comes of this jump alone.
  bool isBinding = false;
};

/// The rule by which jumps that fall on one instant are taken together; semantics/composition.h
/// reads it.
///
/// When a stay ends, each event that has a jump that is due takes one. A variable then has the
/// value that their `instant` gives it, else none if one leaves it `undefined`, else its left
/// limit. All that give it a value or have it `kept` must agree. The run goes on in any mode whose
/// `entry` holds of those values, and its states start from them.
struct Composition {
  /// Variables on which jumps need not agree: any of them may win.
  std::vector<Symbol> contested;
  /// Variables that no jump lists, and on which no other value depends. At an instant they have any
  /// values that meet `derivedBounds`, which is over present values and left limits.
  std::vector<Symbol> derived;
  Formula derivedBounds;
  /// Where a run goes when jumps disagree. If there is none, it ends before the instant.
  std::optional<ModeId> onDisagreement;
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
  /// If true, coincidences are not listed as jumps, but follow from `composition`.
  bool jumpsCompose = false;
  Composition composition;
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
  /// As `Program::comparisons`.
  std::vector<WrittenSides> comparisons;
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
