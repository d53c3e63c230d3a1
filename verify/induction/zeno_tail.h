#pragma once

#include "semantics/mode_invariants.h"

#include <map>
#include <span>

namespace hydlac::verify {

/// The end of a run that takes only given jumps from some time on: what is constant there, and
/// what stays bounded for a finite time. Every answer is true only with a proof.
class Tail {
public:
  /// `search` takes all of `jumps`.
  Tail(const semantics::InvariantSearch &search, const std::vector<ir::JumpId> &jumps,
       algebra::Refuter &refuter);

  /// Those that the jumps leave.
  [[nodiscard]] const std::set<ir::ModeId> &modes() const { return modes_; }
  /// The symbols of `value` other than the states that keep one value.
  [[nodiscard]] std::vector<ir::Symbol> varyingIn(const ir::Expr &value) const;
  [[nodiscard]] const semantics::Arrival &arrivalBy(ir::JumpId id) const;
  [[nodiscard]] std::span<const ir::JumpId> jumpsResetting(ir::Symbol state) const;
  /// What varies in `value`, and all that steers that, if all modes agree on the flows of these.
  [[nodiscard]] std::optional<std::vector<ir::Symbol>> steeringOf(const ir::Expr &value) const;
  /// True if `rate` is affine in all that varies, with coefficients in what `isCoefficient`.
  [[nodiscard]] bool isAffine(const ir::Expr &rate,
                              llvm::function_ref<bool(ir::Symbol)> isCoefficient) const;
  /// True if `gap` has the same value at each such arrival.
  [[nodiscard]] bool isFixed(const semantics::Arrival &arrival, const ir::Expr &gap) const;
  /// Does a conserved quantity leave `gap` finitely many values at `arrival`, as the energy does
  /// with the speed of an elastic ball on the floor?
  [[nodiscard]] bool isFixedByEnergy(const semantics::Arrival &arrival, const ir::Expr &gap) const;
  /// True if `state` is bounded for a finite time. The largest of it and of all that steers it
  /// grows at most exponentially if the flows are affine and no jump amplifies it.
  [[nodiscard]] bool staysBounded(ir::Symbol state) const;
  /// Is the rate of `value` bounded over all stays in mode `id` within a finite time?
  [[nodiscard]] bool hasBoundedRate(const ir::Expr &value, ir::ModeId id) const;
  /// Is `value` smooth up to and at the bounds that a stay has for its symbols?
  [[nodiscard]] bool isSmoothIn(ir::ModeId id, const ir::Expr &value) const;

private:
  void addVarying(const ir::Expr &value, std::vector<ir::Symbol> &symbols) const;
  /// The bounds on `value` during a stay that are evident with no solver.
  [[nodiscard]] algebra::PuncturedInterval spanIn(ir::ModeId id, const ir::Expr &value) const;
  [[nodiscard]] bool isConfinedIn(ir::ModeId id, const ir::Expr &value) const;
  /// Does the jump give `state` a bounded value, or one that is no larger in size than some state
  /// was? Those states are added to `sources`.
  bool isNotAmplified(ir::Symbol state, ir::JumpId id, std::vector<ir::Symbol> &sources) const;
  /// What one of the flows conserves of `state`, all that steers it and all whose rate it is.
  [[nodiscard]] const std::vector<ir::Expr> &energiesOf(ir::Symbol state) const;
  /// No flow and no jump changes `quantity`.
  [[nodiscard]] bool isConserved(const ir::Expr &quantity) const;

  const semantics::InvariantSearch &search_;
  const ir::AutomatonComponent &component_;
  algebra::Refuter &refuter_;
  std::set<ir::ModeId> modes_;
  std::map<ir::Symbol, std::vector<ir::JumpId>> resetBy_;
  std::set<ir::Symbol> varying_;
  mutable std::map<ir::JumpId, semantics::Arrival> arrivals_;
  mutable std::map<ir::ModeId, algebra::Assumptions> insides_;
  mutable std::map<ir::Symbol, bool> isBounded_;
  mutable std::map<ir::Symbol, std::vector<ir::Expr>> energies_;
};

} // namespace hydlac::verify
