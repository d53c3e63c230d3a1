#pragma once

#include "algebra/logic/branching.h"
#include "algebra/series/named_values.h"
#include "algebra/series/series.h"

#include <map>

namespace hydlac::algebra {

/// Exact arithmetic on values in which some parameters are infinitesimal.
///
/// No value is ever truncated. A long one is replaced by a name, and signs come from series that
/// are expanded as far as each question needs. Several infinitesimals tend to 0 together, in any
/// fixed proportion; the branch is asked about those proportions and about other parameters.
class Infinitesimals {
public:
  struct Limit {
    /// -1 or 1 if it is infinite, else 0.
    int infinity = 0;
    Expr value;
  };

  /// Series begin with the terms through `order`. Each branch must exclude that one of `symbols` is
  /// 0.
  Infinitesimals(std::vector<Symbol> symbols, unsigned order);

  [[nodiscard]] const std::vector<Symbol> &symbols() const { return symbols_; }
  [[nodiscard]] bool occurIn(const Expr &value) const;

  /// A condition on ordinary values under which `question` holds for all small enough
  /// infinitesimals. Throws `Undecided`.
  Formula eventually(const Formula &question, Branch &branch);
  /// A short expression with the same value.
  Expr shortened(const Expr &value);
  /// A series that is known through `order`. Throws `Undecided`.
  series::Series expand(const Expr &value, const Rational &order, Branch &branch);
  /// The sum of the terms through `order`, over the infinitesimals. Throws `Undecided`.
  Expr truncated(const Expr &value, const Rational &order, Branch &branch);
  /// Throws `Undecided`.
  Limit limit(const Expr &value, Branch &branch);
  /// `value` over parameters alone, if that is not too long.
  [[nodiscard]] std::optional<Expr> exactly(const Expr &value) const;

private:
  /// An answer on which a series rests.
  using Premise = std::pair<Formula, bool>;
  struct Expanded {
    series::Series series;
    std::vector<Premise> premises;
  };
  class Attempt;

  Formula eventualComparison(const Formula &comparison, Branch &branch);
  /// Raises the working order until `suffices`; nothing if it never does.
  std::optional<series::Series>
  expandUntil(const Expr &value, Branch &branch,
              llvm::function_ref<bool(const series::Series *)> suffices);

  std::vector<Symbol> symbols_;
  Rational firstOrder_;
  series::NamedValues names_;
  /// By working order, then by the number of the name.
  std::map<Rational, std::vector<std::optional<Expanded>>> expanded_;
};

} // namespace hydlac::algebra
