#pragma once

#include "algebra/logic/conjunction.h"

namespace hydlac::algebra {

/// A set as a product, with the cells of each independent group of its parameters.
class Decomposition {
public:
  /// Throws `Undecided` only for a stop request; any other failure waits for `cells`.
  Decomposition(const Conjunction &set, std::vector<Symbol> parameters);

  [[nodiscard]] const std::vector<Symbol> &parameters() const { return parameters_; }
  /// As `Region::cells`.
  [[nodiscard]] std::vector<Cell> cells() const;
  /// As `Region::sample`, for the same `set`.
  [[nodiscard]] std::optional<Point> sample(const Conjunction &set) const;

private:
  std::vector<Symbol> parameters_;
  std::vector<std::vector<Cell>> factors_;
  std::optional<Undecided> failure_;
};

} // namespace hydlac::algebra
