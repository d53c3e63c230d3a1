#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::algebra::series {

/// The logarithm of the scale. Coefficients are rational functions of it.
Symbol logScale();

struct SeriesTerm {
  Rational order;
  Expr coefficient;
};

/// A sum of rational powers of a scale that tends to 0 from above, and the order of what is left
/// out, up to powers of `logScale()`. No coefficient is zero in form, but one may be in value.
struct Series {
  Series() = default;
  explicit Series(const Expr &coefficient, const Rational &order = 0);
  /// Nothing but a remainder.
  static Series unknownFrom(const Rational &order);

  /// The value is O(scale^this); nothing if it is exactly zero.
  [[nodiscard]] std::optional<Rational> lowestOrder() const;
  [[nodiscard]] bool isKnownThrough(const Rational &order) const {
    return !remainder || *remainder > order;
  }
  [[nodiscard]] Expr coefficientAt(const Rational &order) const;

  /// By rising order, all below `remainder`.
  std::vector<SeriesTerm> terms;
  /// Missing if the sum is exact.
  std::optional<Rational> remainder;
};

/// Thrown where a result needs a leading term that lies past the working order.
class NeedsMoreTerms : public std::exception {};

/// Operations that keep the terms below a working order. They throw `Undecided` where the result
/// is no such series.
class Calculator {
public:
  Calculator(Rational workingOrder, Decider &decider)
      : workingOrder_(std::move(workingOrder)), decider_(decider) {}

  [[nodiscard]] Series sum(const std::vector<Series> &parts) const;
  [[nodiscard]] Series product(const Series &a, const Series &b) const;
  Series power(Series base, const Rational &exponent);
  /// For a positive base.
  Series realPower(Series base, const Series &exponent);
  /// For Exp, Log, Sin, Cos, ArcTan and ArcSin.
  Series apply(Atom::Kind function, Series argument);
  /// The `index`-th real root of a monic polynomial whose real roots stay apart in the limit.
  Series root(const std::vector<Series> &coefficients, unsigned index);

  /// Drops leading terms, up to the order `through`, until one is not zero.
  void exposeLeadingTerm(Series &series, const std::optional<Rational> &through = {});

private:
  [[nodiscard]] Series collected(std::vector<SeriesTerm> terms,
                                 std::optional<Rational> remainder) const;
  [[nodiscard]] Series taylor(Expr (*function)(const Expr &), const Series &argument) const;
  [[nodiscard]] Series powerSeries(const Series &small,
                                   llvm::function_ref<Expr(long)> nextCoefficient) const;
  [[nodiscard]] Series valueAt(const std::vector<Series> &polynomial, const Series &point) const;
  /// The sign of the infinity that `series` tends to, or 0.
  int divergence(Series &series);
  Series arcTangent(Series argument);
  Series logarithm(Series argument);
  Series exponential(Series argument);

  Rational workingOrder_;
  Decider &decider_;
};

} // namespace hydlac::algebra::series
