#pragma once

#include "ir/program/program.h"
#include "semantics/slots.h"

#include <span>

namespace hydlac::semantics {

using ir::ComponentId;
using ir::Expr;
using ir::Formula;
using ir::ModuleSet;
using ir::Program;
using ir::SourceRange;
using ir::Symbol;

/// Answers the resolver's questions about the state at hand.
///
/// Questions are over `t` and the component's variables. `x` and `x-` both stand for the value that
/// the driver holds: the left limit in `isEvent` and `resolveInstant`, and the value at the instant
/// before in `resolveInterval`.
class Oracle : public algebra::Decider {
public:
  /// True only if `question` is known to fail, with no case split and little work.
  virtual bool refutes(const Formula &question) = 0;
  /// For a question whose answer changes no value, only whether a weak module is dropped at an
  /// instant. A compiler may say false without looking.
  virtual bool holdsIncidentally(const Formula &question) { return holds(question); }
  /// Should a flow be split at its kinks even where it has no root? It is right either way, but has
  /// Lie derivatives and closed forms only if it is split.
  [[nodiscard]] virtual bool splitsKinks() const { return true; }
  /// May it be asked to guess what derivatives cannot tell (guess.h)? If not, that is `Undecided`.
  [[nodiscard]] virtual bool guesses() const { return false; }
};

/// Constraints that hold together, in the resolver's tables.
enum class BlockId : uint32_t {};

/// What the past leaves to a phase besides values. Only the resolver looks inside.
struct History {
  /// Persistent consequents that guards have started.
  std::vector<BlockId> persistent;
  /// Copies of `\x.` bodies whose guards hold.
  std::vector<BlockId> instances;
  friend bool operator==(const History &, const History &) = default;
};

/// An index into `Dynamics::families()`.
enum class FamilyId : uint32_t {};
/// An index into `SurfaceFamily::levels`.
enum class LevelId : uint32_t {};

/// A family of parallel event surfaces, `form = level`.
struct SurfaceFamily {
  /// Over present values and `t`.
  Expr form;
  /// Ascending.
  std::vector<algebra::Rational> levels;

  [[nodiscard]] IdRange<LevelId> levelIds() const { return IdRange<LevelId>(levels.size()); }
  [[nodiscard]] const algebra::Rational &level(LevelId id) const { return levels[indexOf(id)]; }
  /// Zero on the surface at that level.
  [[nodiscard]] Expr surface(LevelId id) const { return form - level(id); }
};

using FamilyTable = IdVector<FamilyId, SurfaceFamily>;

/// One surface of `Dynamics::families()`.
struct SurfaceId {
  FamilyId family{};
  LevelId level{};
  friend auto operator<=>(const SurfaceId &, const SurfaceId &) = default;
};

/// What instants and intervals have in common.
struct Resolution {
  /// False if no set of modules is consistent; then only `conflict` is filled.
  bool isSolved = true;
  ModuleSet conflict;
  ModuleSet dropped;
  /// The adopted modules in which a guard holds.
  ModuleSet fired;
  /// Where those guards are written.
  std::vector<SourceRange> firedGuards;
  Valuation values;
  /// Symbols that the constraints do not determine, but bound or use to define others. Each is its
  /// own entry in `values`.
  std::vector<Symbol> open;
  /// What `open` must satisfy. It has a solution.
  Formula bounds;
  History history;
  /// Surfaces that may be zero in this phase; all other gates are not.
  std::vector<SurfaceId> gates;
  /// Free variables that are taken to leave a guard as it is, though they need not: they keep to
  /// one side of it through an interval, or keep their left limit at an instant. The phase is part
  /// of a run, but the runs on which they do otherwise are in no other entry.
  ///
  /// Unless `Dynamics::presumes`, an instant has none that is free by design. Those of an interval
  /// then do otherwise only at an instant, which may come at any time.
  std::vector<Symbol> presumed;
};

/// A point phase. `values` are over left limits, `t` and `open`; a slot that does not jump has its
/// own left limit.
struct Instant : Resolution {
  bool isFirst = false;
  /// Only a term changes to another smooth piece. No value jumps and no guard changes, so this is
  /// no phase, and the next interval continues the last.
  bool isSeam = false;
};

/// A guard, an inequality or the extent of a smooth piece, whose change of truth ends an interval.
struct Watch {
  /// Over states and `t`.
  Formula condition;
  /// Its truth throughout the interval.
  bool holds = false;
  /// The interval may end here with a seam.
  bool isSeam = false;
  friend bool operator==(const Watch &, const Watch &) = default;
};

/// A state with rate 0 that stands for `floor(inside)` throughout an interval.
struct IntegerPart {
  Slot slot{};
  Symbol variable;
  /// Over states and `t`.
  Expr inside;
  /// What it starts from, over `t` and the values at the instant before; often its own.
  Expr entry;
  friend bool operator==(const IntegerPart &, const IntegerPart &) = default;
};

/// An interval phase. `values` are over states, `t` and `open` (inputs, which may vary in time).
/// A state is its own entry, and its rate is the entry of its derivative. It starts from its value
/// at the instant before, or anywhere if it had none; an integer part starts from its `entry`.
struct Interval : Resolution {
  std::vector<Slot> states;
  /// Entries of `values` that are there only because a lower order was differentiated.
  std::vector<Slot> derived;
  /// All that can end the interval, except guards that sleep behind a gate.
  std::vector<Watch> watches;
  /// Expressions in states that the constraints keep at zero.
  std::vector<Expr> conserved;
  /// Inner ones first.
  std::vector<IntegerPart> integerParts;
};

struct ResolverStatistics {
  size_t phases = 0;
  size_t reusedPhases = 0;
  size_t events = 0;
  size_t guardsExamined = 0;
};

/// The semantics of one component: a lazily unfolded hybrid automaton.
///
/// The compiler answers the oracle both ways and the executors answer from a state. Each `resolve`
/// returns one entry for each maximal module set and solution, the preferred one first, or a single
/// unsolved entry. All may throw `algebra::Undecided`.
class Dynamics {
public:
  virtual ~Dynamics() = default;

  /// Grows when `\x.` creates variables, and with each integer part.
  [[nodiscard]] virtual const SlotTable &slots() const = 0;
  /// For a variable or its left limit.
  [[nodiscard]] virtual std::optional<Slot> slotOf(Symbol symbol) const = 0;
  /// The surfaces behind which indexed guards sleep; a driver watches them in every interval.
  /// Empty for a component with few guards.
  [[nodiscard]] virtual const FamilyTable &families() const = 0;

  /// See `ResolverOptions::presumes`.
  [[nodiscard]] virtual bool presumes() const = 0;
  /// What the required, unguarded, lasting relations alone say of every phase after time 0, of
  /// instants too. What they keep continuous are its states, and all that they do not define is
  /// open. Its watches always hold.
  [[nodiscard]] virtual Interval requiredFlow() const = 0;

  /// The instant at time 0.
  virtual std::vector<Instant> resolveStart(Oracle &oracle) = 0;
  /// The instant that ends `before`. `touched` has every gate that is zero there.
  virtual std::vector<Instant>
  resolveInstant(const Interval &before, std::span<const SurfaceId> touched, Oracle &oracle) = 0;
  virtual std::vector<std::shared_ptr<const Interval>> resolveInterval(const Instant &before,
                                                                       Oracle &oracle) = 0;
  /// `instant` without the copies of `\x.` bodies that can never matter again, and with the others
  /// moved to the first variables for their body, oldest first. The program's own variables have
  /// the same runs from there, if no module with a `\x.` is dropped later. `next` are the intervals
  /// that follow `instant`. Nothing if all stays.
  virtual std::optional<Instant>
  recycleCopies(const Instant &instant, std::span<const std::shared_ptr<const Interval>> next,
                Oracle &oracle) = 0;
  /// Does a guard or another watch change its truth at the state at hand, or just after it
  /// if the flow of `during` goes on?
  virtual bool isEvent(const Interval &during, std::span<const SurfaceId> touched,
                       Oracle &oracle) = 0;
  /// For an event: will `resolveInstant` give a seam?
  virtual bool isSeam(const Interval &during, std::span<const SurfaceId> touched,
                      Oracle &oracle) = 0;
  /// For an instant that no interval follows: if that is because the flows on both sides of a
  /// surface point at it, a sentence that says so and gives the flow along it.
  virtual std::optional<std::string> explainSliding(const Instant &before, Oracle &oracle) = 0;

  [[nodiscard]] virtual ResolverStatistics statistics() const = 0;
};

/// A program with the dynamics of each of its components.
struct System {
  const Program *program = nullptr;
  IdVector<ComponentId, std::unique_ptr<Dynamics>> components;
};

} // namespace hydlac::semantics
