#pragma once

#include "passes/automaton/composition/held_facts.h"
#include "passes/automaton/mode_table.h"
#include "semantics/mode_flow.h"

namespace hydlac::passes {

/// One flowing mode of a component whose jumps compose, as its events see it.
class Stay {
public:
  /// `mode` is described, and its invariant does not have the `facts` yet.
  Stay(ir::ModeId id, ir::Mode mode, const ModeTable &modes, const HeldFacts &facts,
       algebra::Refuter &refuter);

  [[nodiscard]] ir::ModeId id() const { return id_; }
  [[nodiscard]] const ir::Mode &mode() const { return mode_; }
  [[nodiscard]] const semantics::Interval &interval() const { return *interval_; }
  [[nodiscard]] const SymbolicState &state() const { return state_; }
  [[nodiscard]] const semantics::ModeFlow &flow() const { return flow_; }

  /// A condition of the program during the stay, over its states and inputs. Throws `Undecided` if
  /// it reads a variable that has no value.
  [[nodiscard]] ir::Formula read(const ir::Formula &condition) const;
  /// The outer guard of `rule`, by cases and `read`.
  [[nodiscard]] ir::Formula guardOf(const ir::Constraint &rule) const;
  /// False only if `guard`, which was `read`, never holds for a stretch.
  [[nodiscard]] bool mayLast(const ir::Formula &guard) const;
  /// `condition`, which was `read`, with `true` for what it says of inputs.
  [[nodiscard]] ir::Formula withoutInputs(const ir::Formula &condition) const;
  [[nodiscard]] const HeldFacts &facts() const { return facts_; }
  /// No assumptions, with the refuter of the component.
  [[nodiscard]] const algebra::Assumptions &nothing() const { return nothing_; }
  /// What is known inside the stay and at its end, with only the facts about `symbols`.
  [[nodiscard]] algebra::Assumptions inside(const std::vector<ir::Symbol> &symbols) const;
  [[nodiscard]] algebra::Assumptions atEnd(const std::vector<ir::Symbol> &symbols) const;
  /// The surfaces on which `condition`, which was `read`, can stop having the truth `holds`.
  [[nodiscard]] std::vector<ir::Expr> surfacesOf(const ir::Formula &condition, bool holds) const;
  /// The state is on `surface` and was off it just before.
  [[nodiscard]] ir::Formula reaching(const ir::Expr &surface) const;

private:
  [[nodiscard]] ir::Formula factsAbout(const std::vector<ir::Symbol> &symbols) const;

  ir::ModeId id_;
  ir::Mode mode_;
  std::shared_ptr<const semantics::Interval> interval_;
  SymbolicState state_;
  semantics::ModeFlow flow_;
  const HeldFacts &facts_;
  algebra::Assumptions nothing_;
  algebra::Assumptions inside_;
  algebra::Assumptions atEnd_;
};

} // namespace hydlac::passes
