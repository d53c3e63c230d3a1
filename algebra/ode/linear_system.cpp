// The response to each forcing wave and to the initial values is read off the Laurent series of the
// transfer function adj(s - A) / det(s - A) around the wave's rate or an eigenvalue.

#include "algebra/ode/linear_system.h"

#include "algebra/stop.h"

#include <algorithm>

namespace hydlac::algebra::ode {
namespace {

ComplexPolynomial around(const Polynomial &polynomial, const Complex &origin) {
  ComplexPolynomial lifted;
  lifted.reserve(polynomial.size());
  for (const Expr &coefficient : polynomial)
    lifted.push_back({coefficient, {}});
  return shifted(std::move(lifted), origin);
}

/// The first `count` terms of h^order / polynomial(h), whose lowest term has that order.
ComplexPolynomial reciprocalSeries(const ComplexPolynomial &polynomial, size_t order,
                                   size_t count) {
  ComplexPolynomial series{inverse(polynomial[order])};
  for (size_t k = 1; k < count; ++k) {
    Complex rest;
    for (size_t j = 1; j <= k && order + j < polynomial.size(); ++j)
      rest = rest - polynomial[order + j] * series[k - j];
    series.push_back(rest * series.front());
  }
  return series;
}

/// How often the rate of a forcing wave is an eigenvalue.
size_t resonanceOrder(const ComplexPolynomial &characteristic, Decider &decider) {
  size_t order = 0;
  while (ask(decider, Formula::compare(characteristic[order].re, Relation::Equal) &&
                          Formula::compare(characteristic[order].im, Relation::Equal)))
    ++order;
  return order;
}

/// from! / to!, the factor by which x^from is differentiated or integrated into x^to.
Expr factorialRatio(size_t from, size_t to) {
  Rational ratio = 1;
  for (size_t k = std::min(from, to) + 1; k <= std::max(from, to); ++k)
    ratio *= static_cast<long>(k);
  return from >= to ? ratio : 1 / ratio;
}

/// Applies D^-order * series(D) to a polynomial, where D differentiates.
ComplexPolynomial applyOperator(const ComplexPolynomial &series, size_t order,
                                const ComplexPolynomial &polynomial) {
  auto result = ComplexPolynomial::zeros(polynomial.size() + order);
  for (size_t from = 0; from < polynomial.size(); ++from) {
    for (size_t j = 0; j <= from + order; ++j) {
      const size_t to = from + order - j;
      result[to] += series[j] * polynomial[from] * factorialRatio(from, to);
    }
  }
  return result;
}

class LinearSystem {
public:
  LinearSystem(const Matrix &matrix, Decider &decider)
      : matrix_(matrix), characteristic_(characteristicPolynomial(matrix)), decider_(decider),
        solution_(matrix.size()) {}

  void addForcedResponse(size_t row, const ExpTerm &wave) {
    checkInterrupt();
    std::vector<Expr> unit(matrix_.size());
    unit[row] = 1;
    const auto numerators = adjugateTimes(matrix_, characteristic_, unit);
    const auto denominator = around(characteristic_, wave.rate);
    const size_t order = resonanceOrder(denominator, decider_);
    const auto reciprocal = reciprocalSeries(denominator, order, order + wave.amplitude.size());
    for (size_t i = 0; i < solution_.size(); ++i) {
      const auto series = around(numerators[i], wave.rate) * reciprocal;
      solution_[i].add({wave.rate, wave.phase, applyOperator(series, order, wave.amplitude)});
    }
  }

  void addFreeResponse(const std::vector<Expr> &start) {
    if (std::all_of(start.begin(), start.end(), [](const Expr &value) { return value.isZero(); }))
      return;
    const auto numerators = adjugateTimes(matrix_, characteristic_, start);
    for (const auto &[value, count] : eigenvalues(characteristic_, decider_)) {
      checkInterrupt();
      const auto reciprocal = reciprocalSeries(around(characteristic_, value), count, count);
      const Complex weight{value.im.isZero() ? 1 : 2, {}};
      for (size_t i = 0; i < solution_.size(); ++i) {
        const auto series = around(numerators[i], value) * reciprocal;
        solution_[i].add({value, {}, applyOperator(series, count - 1, {weight})});
      }
    }
  }

  [[nodiscard]] std::vector<Expr> solution() const {
    std::vector<Expr> values;
    values.reserve(solution_.size());
    for (const ExpPolynomial &waves : solution_)
      values.push_back(waves.toExpr());
    return values;
  }

private:
  const Matrix &matrix_;
  Polynomial characteristic_;
  Decider &decider_;
  std::vector<ExpPolynomial> solution_;
};

} // namespace

std::vector<Expr> solveLinearSystem(const Matrix &matrix, const std::vector<ExpPolynomial> &forcing,
                                    std::vector<Expr> start, Decider &decider) {
  LinearSystem system(matrix, decider);
  for (size_t row = 0; row < forcing.size(); ++row)
    for (const ExpTerm &wave : forcing[row].parts())
      system.addForcedResponse(row, wave);
  const std::vector<Expr> forced = system.solution();
  for (size_t i = 0; i < start.size(); ++i)
    start[i] -= forced[i].substitute(Symbol::elapsed(), {});
  system.addFreeResponse(start);
  return system.solution();
}

std::optional<Expr> integralOf(const Expr &rate, Decider &decider) {
  const Symbol x = Symbol::elapsed();
  if (!rate.dependsOn(x))
    return rate * x;
  if (const std::optional<Polynomial> polynomial = polynomialIn(rate, x))
    return integral(*polynomial).valueAt(Expr(x));
  const auto waves = ExpPolynomial::of(rate);
  if (!waves)
    return std::nullopt;
  return solveLinearSystem({{Expr()}}, {*waves}, {Expr()}, decider).front();
}

} // namespace hydlac::algebra::ode
