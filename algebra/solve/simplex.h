// The simplex method over the rationals, in the form that suits a search (Dutertre and de Moura, "A
// fast linear-arithmetic solver for DPLL(T)"): the rows are fixed, and bounds come and go.

#pragma once

#include "algebra/logic/sign_set.h"
#include "algebra/number/rational.h"

#include <vector>

namespace hydlac::algebra {

class Simplex {
public:
  enum class Variable : uint32_t {};
  /// A sum of multiples of variables, in their order, with no zero coefficient.
  using Row = std::vector<std::pair<Variable, Rational>>;
  /// The choices of the caller from which something follows, one bit for each.
  using Reasons = uint64_t;

  /// `real + nudge * d` for every small enough d > 0. So x > 0 is the bound x >= d.
  struct Value {
    Rational real;
    Rational nudge;
    friend auto operator<=>(const Value &, const Value &) = default;
  };
  struct Limit {
    Value value;
    Reasons reasons = 0;
  };
  /// `variable relation level`, for any relation but NotEqual.
  struct Constraint {
    Variable variable{};
    Relation relation = Relation::Equal;
    Rational level;
  };

  /// All variables are added before the first constraint.
  Variable addVariable();
  /// One that equals `row`, which is over those of `addVariable`.
  Variable addSum(Row row);

  /// Why the bounds of its own variable rule `constraint` out, if they do.
  [[nodiscard]] std::optional<Reasons> clashOf(const Constraint &constraint) const;
  /// Adds `constraint`, or returns why it clashes.
  [[nodiscard]] std::optional<Reasons> add(const Constraint &constraint, Reasons reasons);
  /// Moves to a point within all bounds, or returns why there is none.
  [[nodiscard]] std::optional<Reasons> solve();

  /// Of `variable - level`, at the point that `solve` found.
  [[nodiscard]] int signAt(Variable variable, const Rational &level) const;
  [[nodiscard]] const std::optional<Limit> &lower(Variable id) const { return at(id).lower; }
  [[nodiscard]] const std::optional<Limit> &upper(Variable id) const { return at(id).upper; }

  [[nodiscard]] size_t mark() const { return trail_.size(); }
  /// Takes back the constraints that were added since `mark`.
  void backtrack(size_t mark);

private:
  struct Column {
    Value value;
    std::optional<Limit> lower;
    std::optional<Limit> upper;
    /// It is the left side of an equation. All others are within their bounds at all times.
    bool isBasic = false;
  };
  struct Equation {
    Variable basic;
    Row sum;
  };
  struct Change {
    Variable variable;
    bool isLower;
    std::optional<Limit> before;
  };

  [[nodiscard]] const Column &at(Variable id) const { return columns_[static_cast<size_t>(id)]; }
  Column &at(Variable id) { return columns_[static_cast<size_t>(id)]; }
  void tighten(Variable id, bool isLower, Limit limit);
  [[nodiscard]] Equation *firstViolated();
  void shift(Variable id, const Value &step);
  void pivot(Equation &equation, Variable entering);

  std::vector<Column> columns_;
  std::vector<Equation> equations_;
  std::vector<Change> trail_;
};

} // namespace hydlac::algebra
