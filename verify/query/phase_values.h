#pragma once

#include "verify/run/executor.h"

#include <unordered_map>

namespace hydlac::verify {

/// The values of some variables and left limits in one phase. One that the program only bounds, or
/// leaves free, is an unknown that stands for itself. It outlives the phase.
class PhaseValues {
public:
  /// A phase in which nothing exists.
  PhaseValues() = default;
  PhaseValues(const semantics::System &system, const ExactPhase &phase,
              const std::vector<ir::Symbol> &symbols);

  /// Over parameters, `Symbol::elapsed()` and unknowns; nothing for what does not exist.
  std::optional<ir::Expr> operator()(ir::Symbol symbol) const;
  [[nodiscard]] bool isUnknown(ir::Symbol symbol) const;
  /// True if the unknown can take every value that `bounds` allow. For a state that an input drives
  /// or a derivative of an input, the past narrows that in a way that is not known.
  [[nodiscard]] bool isArbitrary(ir::Symbol unknown) const;
  /// What the unknowns satisfy.
  [[nodiscard]] const ir::Formula &bounds() const { return bounds_; }

  /// True for an instant with a free value that the next interval may make a parameter of. Until
  /// that is known, the value does not exist.
  [[nodiscard]] bool isIncomplete() const { return !awaited_.empty(); }
  /// Gives those values, where `drawn` has one.
  void complete(algebra::Substitution drawn);

private:
  class Reader;

  std::unordered_map<ir::Symbol, ir::Expr> values_;
  /// Each with `isArbitrary`.
  std::unordered_map<ir::Symbol, bool> unknowns_;
  ir::Formula bounds_;
  std::vector<ir::Symbol> awaited_;
};

} // namespace hydlac::verify
