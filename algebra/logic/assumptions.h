#pragma once

#include "algebra/logic/formula.h"
#include "algebra/solve/elimination.h"

#include <unordered_map>

namespace hydlac::algebra {

/// Refutes formulas and remembers its answers, until its allowance of work is spent.
class Refuter {
public:
  /// `thoroughness` is that of `satisfiable`. A question that linear arithmetic settles is free,
  /// and is answered even when the allowance is spent. Any other costs 1 for each comparison in it,
  /// more if it needs Z3, and much more if Z3 gives up.
  Refuter(unsigned thoroughness, size_t allowance)
      : thoroughness_(thoroughness), allowance_(allowance) {}
  [[nodiscard]] bool isSpent() const { return allowance_ == 0; }
  /// True only with a proof that `formula` has no solution.
  bool refutes(const Formula &formula);

private:
  unsigned thoroughness_;
  size_t allowance_;
  std::unordered_map<Formula, bool> answers_;
};

/// An expression as `form - level`. Parallel surfaces have one form.
struct Offset {
  Expr form;
  Rational level;
};
Offset offsetOf(const Expr &difference);

/// The values that one form may take: an interval with holes.
struct PuncturedInterval {
  struct End {
    Rational value;
    bool closed = false;
  };
  std::optional<End> lower;
  std::optional<End> upper;
  std::vector<Rational> holes;

  /// Can `form - level` stand in `relation` to zero?
  [[nodiscard]] bool allows(const Rational &level, Relation relation) const;
  /// Requires `allows(level, relation)`.
  void narrow(const Rational &level, Relation relation);
  [[nodiscard]] bool isPoint() const { return lower && upper && lower->value == upper->value; }
  [[nodiscard]] Formula formula(const Expr &form) const;
};

/// A conjunction that answers most questions by substitution and bounds, and gives the solver only
/// the part that bears on the question. Whatever it cannot refute, it allows.
class Assumptions {
public:
  explicit Assumptions(Refuter &refuter) : refuter_(&refuter) {}

  void assume(const Formula &fact);
  [[nodiscard]] Assumptions with(const Formula &fact) const;

  /// Equal to the argument wherever the assumptions hold.
  [[nodiscard]] Expr reduce(const Expr &value) const;
  [[nodiscard]] Formula reduce(const Formula &formula) const;

  /// False only with a proof. Assumptions that share no symbol with `formula` are not examined.
  [[nodiscard]] bool allows(const Formula &formula) const;
  [[nodiscard]] bool entails(const Formula &formula) const { return !allows(!formula); }
  /// False only with a proof that the assumptions contradict each other.
  [[nodiscard]] bool arePossible() const;
  /// Bounds on `value` that are evident with no solver.
  [[nodiscard]] PuncturedInterval spanOf(const Expr &value) const;
  [[nodiscard]] size_t equationCount() const;

private:
  struct Item;
  /// Copies of the assumptions share their items.
  using Items = std::vector<std::shared_ptr<const Item>>;

  class Links;

  struct Definition {
    Expr value;
  };

  void assumeComparison(const Formula &comparison, std::vector<Formula> &pending);
  void takeBack(llvm::function_ref<bool(const Item &)> isStale, std::vector<Formula> &pending);
  [[nodiscard]] Items::const_iterator find(const Expr &form) const;
  [[nodiscard]] Formula reduceComparison(const Formula &comparison) const;

  Refuter *refuter_;
  bool isContradictory_ = false;
  /// No item has a solved symbol in it.
  SolvedForm<Definition> solved_;
  Items items_;
};

} // namespace hydlac::algebra
