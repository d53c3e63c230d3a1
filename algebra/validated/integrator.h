#pragma once

#include "algebra/validated/model_polynomial.h"
#include "algebra/validated/tape.h"

namespace hydlac::algebra {

/// `states' = rates`, and some functions of the states to follow. Other symbols stand still.
struct FlowProblem {
  std::vector<Symbol> states;
  std::vector<Expr> rates;
  std::vector<Expr> outputs;
  /// Symbols that may vary in any way inside a ball. Outputs do not have them.
  std::vector<std::pair<Symbol, Ball>> inputs;
};

/// Every solution during one step, over the fraction of the step from 0 to 1.
struct FlowStep {
  double length = 0;
  std::vector<ModelPolynomial> states;
  std::vector<ModelPolynomial> outputs;
  /// True if the polynomials have no remainder, and so hold for ever.
  bool holdsForEver = false;
};

/// Validated Taylor integration with step control.
class Integrator {
public:
  /// The truncation error of a step is about 2^-`bits` of the values.
  Integrator(FlowProblem problem, long bits);

  /// The polynomials have more coefficients than this. With inputs, only their values and first
  /// derivatives mean anything.
  static constexpr size_t leastOrder = 10;

  /// A step from `start`, or nothing if none can be validated, as at a singularity. Each unit of
  /// `stretch` gives up accuracy for about twice the length.
  std::optional<FlowStep> step(Tape::ValueOf start, int stretch = 0);

private:
  /// All vectors of this class have the states first, then the outputs.
  [[nodiscard]] std::vector<TaylorSeries> expand(Tape::ValueOf start, size_t count) const;
  [[nodiscard]] Ball valueIn(const std::vector<Ball> &tube, Tape::ValueOf start,
                             Symbol symbol) const;
  [[nodiscard]] double steepness(Tape::ValueOf start) const;
  [[nodiscard]] double guessLength(const std::vector<TaylorSeries> &series, double tolerance) const;
  [[nodiscard]] std::optional<FlowStep> validate(std::vector<TaylorSeries> series,
                                                 Tape::ValueOf start, double length,
                                                 double tolerance) const;
  [[nodiscard]] std::optional<std::vector<Ball>>
  boundDrift(const std::vector<Ball> &tube, Tape::ValueOf start, double length) const;

  FlowProblem problem_;
  long bits_;
  size_t order_;
  Tape tape_;
  /// With inputs: the gradient of each rate, and of each output's rate, in states and inputs.
  std::optional<Tape> gradients_;
  double nextLength_ = 1;
};

} // namespace hydlac::algebra
