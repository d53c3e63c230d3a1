#pragma once

#include "ir/network/network.h"

#include <map>

// A convex network in doubles. It serves estimates, and no answer rests on it.

namespace hydlac::passes {

/// The values of the variables, in the order of `ir::variablesOf`.
using Valuation = std::vector<double>;
using VariableIndices = std::map<ir::Symbol, size_t>;

class NumericTerm {
public:
  NumericTerm(const ir::Expr &value, const VariableIndices &indices);

  /// NaN where it is not real.
  [[nodiscard]] double at(const Valuation &values) const;
  /// Its derivative by the variable `read()[position]`.
  [[nodiscard]] double slope(size_t position, const Valuation &values) const;
  [[nodiscard]] const std::vector<size_t> &read() const { return read_; }
  [[nodiscard]] bool isAffine() const { return curved_.isZero(); }
  /// Roughly the multiplications that `at` takes.
  [[nodiscard]] size_t cost() const;

private:
  std::vector<ir::Symbol> symbols_;
  std::vector<size_t> read_;
  /// An affine term is these two, and any other is `curved_`.
  std::vector<double> slopes_;
  double offset_ = 0;
  ir::Expr curved_;
};

/// `excess <= 0`, or `excess < 0`. An equation is two of them.
struct NumericBound {
  NumericTerm excess;
  bool isStrict = false;
};
using NumericBounds = std::vector<NumericBound>;

struct NumericAssignment {
  size_t target = 0;
  NumericTerm value;
};

struct NumericTransition {
  const ir::Transition *transition = nullptr;
  NumericBounds guard;
  std::vector<NumericAssignment> assignments;
  /// It changes a value or the flow, as a mere passage does not.
  bool isEvent = false;
};

struct NumericLocation {
  std::vector<NumericAssignment> flow;
  NumericBounds invariant;
  /// The bounds on inputs, which `invariant` leaves out.
  NumericBounds inputBounds;
  /// Of the roots in the flow.
  std::vector<NumericTerm> radicands;
  std::vector<NumericTransition> transitions;
  /// The `stiffnessOf` a flow that is affine.
  std::optional<double> stiffness;
};

struct NumericNetwork {
  explicit NumericNetwork(const ir::Network &network);
  [[nodiscard]] const NumericLocation &location(ir::LocationRef ref) const {
    return locations[indexOf(ref.process)][indexOf(ref.location)];
  }

  VariableIndices indices;
  /// The variables from this index on are free.
  size_t firstFree = 0;
  /// By process.
  std::vector<std::vector<NumericLocation>> locations;
  /// The condition of each of `Network::forbidden`.
  std::vector<NumericBounds> forbidden;
  std::map<ir::LabelId, std::vector<ir::ProcessId>> processesWith;
};

/// The spectral radius of the Jacobian with its signs left out: one over the time in which the flow
/// can change much. It is 0 where the solutions are polynomials.
double stiffnessOf(const std::vector<NumericAssignment> &flow, const Valuation &values);

} // namespace hydlac::passes
