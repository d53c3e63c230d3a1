#pragma once

#include "passes/automaton/composition/stay.h"

#include <unordered_set>

namespace hydlac::passes {

/// Finds the modes of a component whose jumps compose. What follows an instant depends only on the
/// values there, so one case split over all values gives each mode with its entry.
class Entries {
public:
  /// The states that have a value, and the constants, are those of the flowing mode `first`.
  Entries(semantics::Dynamics &dynamics, ModeTable &modes, ir::ModeId first, bool splitsKinks);

  /// The entry of each mode that some state within `facts` leads to. Throws `Undecided` if there
  /// are too many cases, or if more than the values at the instant decides.
  std::map<ir::ModeId, ir::Formula> find(const algebra::Assumptions &facts);
  /// True if some state leads to several modes.
  [[nodiscard]] bool overlap() const { return overlap_; }
  /// True if the same states have a value in `mode` as in the first.
  [[nodiscard]] bool fits(const semantics::Interval &mode) const;

  /// Appends `jump` to `jumps`, once for each mode to which it leads alone, with its reset. Between
  /// them they are due wherever `jump` is.
  void aim(ir::Jump jump, const Stay &source, const ir::AutomatonComponent &component,
           std::vector<ir::Jump> &jumps);

private:
  ir::ModeId resolve(SymbolicCase &current, const SymbolicState &state);
  [[nodiscard]] bool mayLeave(const ir::Jump &jump) const;
  [[nodiscard]] algebra::Assumptions takenAlone(const ir::Jump &jump, const Stay &source) const;
  [[nodiscard]] SymbolicState stateAfter(const ir::Jump &jump, const Stay &source) const;

  semantics::Dynamics &dynamics_;
  ModeTable &modes_;
  bool splitsKinks_;
  std::vector<ir::Assignment> constants_;
  semantics::Instant instant_;
  semantics::Valuation anyState_;
  std::map<ir::ModeId, ir::Formula> entries_;
  /// Of the entries.
  std::vector<ir::Symbol> symbols_;
  std::vector<ir::Expr> surfaces_;
  bool overlap_ = false;
  /// Some entry holds where it is not known whether the mode follows.
  bool hasGuesses_ = false;
};

} // namespace hydlac::passes
