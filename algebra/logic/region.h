#pragma once

#include "algebra/logic/formula.h"
#include "algebra/number/numeric.h"

namespace hydlac::algebra {

/// How much of the solvers' budgets a question gets: 0 tries only what needs no solver, 1 suits the
/// many small questions of a compilation, and this a question on which a verdict rests.
inline constexpr unsigned fullThoroughness = 100;

/// Is there a real point at which `formula` holds? A comparison is false where it has no value.
Truth satisfiable(const Formula &formula, unsigned thoroughness = fullThoroughness);
/// Calls of Z3 so far in this process.
size_t solverCalls();

struct Bound {
  Expr value;
  bool closed = false;
};

/// The values of one parameter. Its bounds may use the parameters before it in the cell.
struct Range {
  Symbol parameter;
  std::optional<Bound> lower;
  std::optional<Bound> upper;
  [[nodiscard]] bool isPoint() const { return lower && upper && lower->value == upper->value; }
};
using Cell = std::vector<Range>;
using Point = std::vector<std::pair<Symbol, Expr>>;

/// A set of parameter values. Immutable and cheap to copy. Symbols that it does not mention range
/// over all reals.
class Region {
public:
  /// Everything.
  Region() = default;
  static Region nothing();

  [[nodiscard]] Region restrictedTo(const Formula &condition) const;
  [[nodiscard]] Region unitedWith(const Region &other) const;
  [[nodiscard]] Region without(const Region &other) const;
  /// The parts where `condition` holds and fails; each is missing if it is proved empty.
  /// Throws `Undecided` unless each is proved empty or proved to have a point.
  [[nodiscard]] std::pair<std::optional<Region>, std::optional<Region>>
  split(const Formula &condition) const;
  /// Throws `Undecided`.
  [[nodiscard]] bool isEmpty() const;
  [[nodiscard]] Formula formula() const;
  /// Bounds that hold `parameter` throughout, if some are at hand. They need not be tight.
  [[nodiscard]] std::optional<Bounds> boundsOf(Symbol parameter) const;

  /// Disjoint cells, adjacent ones merged, each with a range for every one of `parameters` in that
  /// order, except that one that can only be solved for first, as in y < x * sin(x), is moved
  /// ahead of those that it is coupled to. Other symbols are projected away. Throws `Undecided`.
  [[nodiscard]] std::vector<Cell> cells(const std::vector<Symbol> &parameters) const;
  /// A simple point, rational and in the interior where there is one. Throws `Undecided`.
  [[nodiscard]] std::optional<Point> sample(const std::vector<Symbol> &parameters) const;

private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

/// That `range.parameter` lies between its bounds.
Formula formulaOf(const Range &range);
Formula formulaOf(const Cell &cell);

} // namespace hydlac::algebra
