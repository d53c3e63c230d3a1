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

/// Gives each distinct situation, and each way in which a run can end, one mode of a component.
class ModeTable {
public:
  ModeTable(const semantics::Dynamics &dynamics, ir::AutomatonComponent &component)
      : dynamics_(dynamics), component_(component) {}

  /// A new mode stays Unresolved until it is described.
  ir::ModeId flowing(Situation situation);
  ir::ModeId stuck(const ir::ModuleSet &conflict);
  ir::ModeId unresolved(const std::string &reason);
  ir::ModeId undetermined(const std::string &reason) {
    return unresolved("undetermined: " + reason);
  }
  /// Takes note of values that hold in every stay of the mode.
  void fix(ir::ModeId id, std::vector<ir::Assignment> values) {
    situations_[indexOf(id)].implied = std::move(values);
  }

  /// Its interval is null for a mode that ends the run.
  [[nodiscard]] const Situation &situationOf(ir::ModeId id) const {
    return situations_[static_cast<size_t>(id)];
  }
  /// The value of each variable during the mode.
  [[nodiscard]] SymbolicState stateIn(ir::ModeId id) const;
  [[nodiscard]] ir::Mode describe(ir::ModeId id) const;

private:
  ir::ModeId add(Situation situation, ir::Mode mode);
  ir::ModeId ending(ir::Mode mode);

  const semantics::Dynamics &dynamics_;
  ir::AutomatonComponent &component_;
  std::deque<Situation> situations_;
  std::unordered_multimap<size_t, ir::ModeId> byHash_;
  std::vector<ir::ModeId> endings_;
};

} // namespace hydlac::passes
