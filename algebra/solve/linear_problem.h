#pragma once

#include "algebra/logic/formula.h"
#include "algebra/solve/simplex.h"

#include <llvm/ADT/SmallVector.h>

namespace hydlac::algebra {

/// A formula with a variable of its own for each monomial, and with what is evident of those. It
/// has a solution if the formula has one.
struct LinearProblem {
  explicit LinearProblem(const Formula &formula);

  /// A conjunction or a disjunction of earlier nodes, or else a constraint.
  struct Node {
    Formula::Kind kind = Formula::Kind::Compare;
    Simplex::Constraint constraint;
    llvm::SmallVector<size_t, 2> parts;
  };

  struct Factor {
    Simplex::Variable base;
    long exponent;
    friend auto operator<=>(const Factor &, const Factor &) = default;
  };
  /// `result` stands for the product of `factors`, none of which is a product itself.
  struct Product {
    Simplex::Variable result;
    std::vector<Factor> factors;
  };

  /// It has the variables and the rows, but no constraint yet.
  Simplex simplex;
  /// The last is the whole.
  std::vector<Node> nodes;
  std::vector<Product> products;
  /// The formula is linear over the rationals, so the two have the same solutions.
  bool isExact = true;
};

} // namespace hydlac::algebra
