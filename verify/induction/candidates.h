#pragma once

#include "semantics/mode_invariants.h"
#include "semantics/property.h"

namespace hydlac::verify {

/// Guesses at facts that could make a property inductive. Each is over the variables of the
/// program, and is tried in every mode; a wrong guess costs only time.
class CandidatePool {
public:
  /// Starts with the parts of `property`.
  CandidatePool(const ir::AutomatonComponent &component, const semantics::Property &property);

  [[nodiscard]] const std::vector<ir::Formula> &all() const { return pool_; }

  /// The sides of each surface, of each comparison in the property and of each place of rest.
  void addSides();
  /// Bounds on each state and each conserved quantity, from the ways into the modes that are
  /// reached, and the property with a conserved quantity in place of a state.
  void addBounds(const semantics::InvariantSearch &search);

private:
  void add(const ir::Formula &candidate);
  void addSidesOf(const ir::Expr &difference);
  void addBoundsAt(const semantics::Arrival &arrival, const ir::Mode &target,
                   const std::vector<ir::Expr> &quantities);
  void addStrengthened(const ir::Mode &mode, const ir::Expr &quantity);
  [[nodiscard]] std::vector<ir::Expr> quantitiesOf(const ir::Mode &mode);

  const ir::AutomatonComponent &component_;
  semantics::Property property_;
  std::vector<ir::Formula> pool_;
};

} // namespace hydlac::verify
