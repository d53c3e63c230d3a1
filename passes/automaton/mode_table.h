#pragma once

#include "ir/automaton/automaton.h"
#include "passes/automaton/symbolic_oracle.h"

#include <deque>

namespace hydlac::passes {

/// What the resolver needs to go on from a mode.
struct Situation {
  std::shared_ptr<const semantics::Interval> interval;
  std::vector<ir::Assignment> pinned;
  /// Further values of resting states, which follow from `interval`.
  std::vector<ir::Assignment> implied;
};

/// The automaton of `component` before it has any start or mode.
ir::AutomatonComponent emptyComponent(const ir::Program &program, const ir::Component &component);
/// How far what inputs do to guards is followed. The undetermined mode stands for the rest.
enum class InputTreatment : uint8_t {
  Throughout, ///< The caller gives jumps that are not urgent to each mode that `awaitsInputs`.
  AtEvents,   ///< Only where they choose among the ways to go on from an event.
  Hardly,     ///< Only where they choose among a few instants, and are bounded if they steer.
};

/// Gives each distinct situation, and each way in which a run can end, one mode of a component.
class ModeTable {
public:
  ModeTable(const semantics::Dynamics &dynamics, ir::AutomatonComponent &component)
      : dynamics_(dynamics), component_(component) {}

  /// A new mode stays Unresolved until it is described.
  ir::ModeId flowing(Situation situation);
  ir::ModeId stuck(const ir::ModuleSet &conflict);
  ir::ModeId unresolved(const std::string &reason);
  /// The one mode for all runs whose flow is not determined, which collects the reasons. It needs
  /// no describing. undetermined.h has the ways into it.
  ir::ModeId undetermined(const std::string &reason);
  /// Takes note of values that hold in every stay of the mode.
  void fix(ir::ModeId id, std::vector<ir::Assignment> values) {
    situations_[indexOf(id)].implied = std::move(values);
  }

  void treatInputs(InputTreatment treatment) { treatment_ = treatment; }
  /// If the undetermined mode is to stand for all `intervals` that may follow an instant, a free
  /// variable that is the reason. It has the runs of them all, so one that needs it is enough.
  ir::Symbol undeterminedBy(std::span<const std::shared_ptr<const semantics::Interval>> intervals);
  /// The same for the `instants` of one event.
  ir::Symbol undeterminedBy(std::span<const semantics::Instant> instants);
  /// True if inputs have decided a case that those two were asked about.
  [[nodiscard]] bool hasCasesUpToInputs() const { return casesUpToInputs_ > 0; }
  /// True if those cases are too many to be worth following.
  [[nodiscard]] bool hasTooManyCasesUpToInputs() const;
  /// True if an input may change the truth of a guard at any time of a stay.
  [[nodiscard]] bool awaitsInputs(ir::ModeId id) const;

  /// Its interval is null for a mode that has no jumps.
  [[nodiscard]] const Situation &situationOf(ir::ModeId id) const {
    return situations_[static_cast<size_t>(id)];
  }
  [[nodiscard]] const ir::Mode &mode(ir::ModeId id) const { return component_.mode(id); }
  /// The value of each variable during the mode.
  [[nodiscard]] SymbolicState stateIn(ir::ModeId id) const;
  [[nodiscard]] ir::Mode describe(ir::ModeId id) const;

private:
  ir::ModeId add(Situation situation, ir::Mode mode);
  ir::ModeId ending(ir::Mode mode);
  [[nodiscard]] SymbolicState stateIn(const Situation &situation) const;
  [[nodiscard]] ir::Mode describe(const Situation &situation) const;

  const semantics::Dynamics &dynamics_;
  ir::AutomatonComponent &component_;
  std::deque<Situation> situations_;
  std::unordered_multimap<size_t, ir::ModeId> byHash_;
  std::vector<ir::ModeId> endings_;
  std::optional<ir::ModeId> undetermined_;
  InputTreatment treatment_ = InputTreatment::AtEvents;
  size_t casesUpToInputs_ = 0;
  /// Those in which one way leaves free what another defines, as at the edge of a map of cells.
  size_t casesAtAnEdge_ = 0;
};

} // namespace hydlac::passes
