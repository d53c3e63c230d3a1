#pragma once

#include "algebra/term/expr.h"

#include <unordered_map>

namespace hydlac::algebra::series {

/// Gives values names, so that what is built from them stays small and yet exact.
class NamedValues {
public:
  /// The same value always gets the same auxiliary symbol.
  Symbol nameOf(const Expr &value);
  /// Names are numbered from 0, and a definition uses only earlier ones.
  [[nodiscard]] std::optional<size_t> numberOf(Symbol symbol) const;
  [[nodiscard]] const Expr &definition(size_t number) const { return entries_[number].definition; }
  [[nodiscard]] size_t size() const { return entries_.size(); }

  /// Does `value` vanish in form as definitions replace names, the latest first? Gives up when it
  /// grows past `budget` terms or takes that many steps. What is proved shortens later proofs.
  bool provesZero(const Expr &value, size_t budget);
  /// `value` with no names, unless that takes more than `budget` terms or steps.
  [[nodiscard]] std::optional<Expr> unfolded(Expr value, size_t budget) const;

private:
  struct Entry {
    Symbol name;
    Expr definition;
    /// Polynomials proved to be zero, in which this is the latest name.
    std::vector<Expr> zeros;
  };
  [[nodiscard]] std::optional<size_t> latestIn(const Expr &value) const;

  std::vector<Entry> entries_;
  std::unordered_map<Symbol, size_t> numbers_;
  std::unordered_map<Expr, Symbol> names_;
};

} // namespace hydlac::algebra::series
