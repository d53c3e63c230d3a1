#include "algebra/validated/integrator.h"

#include "algebra/budgets.h"
#include "algebra/stop.h"

#include <algorithm>
#include <cmath>

namespace hydlac::algebra {
namespace {

constexpr double longestStep = 0x1p200;
constexpr double shortestStep = 0x1p-200;
/// The drift under inputs is bounded to first order only, so a step may change it by this share.
constexpr double driftPerStep = 1.0 / 48;

std::vector<Expr> ratesAndOutputs(const FlowProblem &problem) {
  std::vector<Expr> all = problem.rates;
  all.insert(all.end(), problem.outputs.begin(), problem.outputs.end());
  return all;
}

std::vector<Expr> gradientsOf(const FlowProblem &problem) {
  std::vector<Expr> rates = problem.rates;
  for (const Expr &output : problem.outputs) {
    Expr rate;
    for (size_t k = 0; k < problem.states.size(); ++k)
      rate += output.derivative(problem.states[k]) * problem.rates[k];
    rates.push_back(rate);
  }
  std::vector<Expr> gradients;
  for (const Expr &rate : rates) {
    for (const Symbol state : problem.states)
      gradients.push_back(rate.derivative(state));
    for (const auto &input : problem.inputs)
      gradients.push_back(rate.derivative(input.first));
  }
  return gradients;
}

/// Keeps a few bits, so that sums of lengths stay exact.
double roundedDown(double length) {
  int exponent = 0;
  const double fraction = std::frexp(length, &exponent);
  return std::ldexp(std::floor(fraction * 32), exponent - 5);
}

/// The terms of a series at the end of a step, each as a ball.
TaylorSeries termsAt(const TaylorSeries &series, double length) {
  TaylorSeries terms;
  Ball power = 1;
  for (const TaylorModel &coefficient : series) {
    terms.emplace_back(coefficient.range() * power);
    power *= length;
  }
  return terms;
}

} // namespace

Integrator::Integrator(FlowProblem problem, long bits)
    : problem_(std::move(problem)), bits_(bits),
      order_(std::max(leastOrder, static_cast<size_t>(bits / 4 + 3))),
      tape_(ratesAndOutputs(problem_)) {
  if (!problem_.inputs.empty())
    gradients_.emplace(gradientsOf(problem_));
}

/// Inputs are held at their midpoints here; `boundDrift` accounts for the difference.
std::vector<TaylorSeries> Integrator::expand(Tape::ValueOf start, size_t count) const {
  const auto valueOf = [&](Symbol symbol) -> TaylorModel {
    for (const auto &[input, range] : problem_.inputs)
      if (input == symbol)
        return range.midpoint();
    return start(symbol);
  };
  std::vector<TaylorSeries> series = tape_.expand(problem_.states, valueOf, count);
  for (size_t k = 0; k < problem_.states.size(); ++k) {
    TaylorSeries &integral = series[k];
    integral.pop_back();
    integral.insert(integral.begin(), start(problem_.states[k]));
    for (size_t order = 2; order < count; ++order)
      integral[order] *= Ball(1) / static_cast<double>(order);
  }
  return series;
}

Ball Integrator::valueIn(const std::vector<Ball> &tube, Tape::ValueOf start, Symbol symbol) const {
  const auto state = std::find(problem_.states.begin(), problem_.states.end(), symbol);
  if (state != problem_.states.end())
    return tube[static_cast<size_t>(state - problem_.states.begin())];
  for (const auto &[input, range] : problem_.inputs)
    if (input == symbol)
      return range;
  return start(symbol).range();
}

/// The length at which the last terms are as small, next to some earlier one, as is tolerated.
double Integrator::guessLength(const std::vector<TaylorSeries> &all, double tolerance) const {
  double shortest = HUGE_VAL;
  for (const TaylorSeries &series : all) {
    for (size_t last = order_ - 2; last < order_; ++last) {
      const double size = series[last].range().log2Magnitude();
      double longest = (2 * tolerance - size) / static_cast<double>(last);
      for (size_t k = 0; k < 3 && std::isfinite(size); ++k)
        longest = std::max(longest, (tolerance + series[k].range().log2Magnitude() - size) /
                                        static_cast<double>(last - k));
      shortest = std::min(shortest, longest);
    }
  }
  return std::exp2(shortest);
}

/// The largest row sum of the Jacobian: roughly how fast a drift feeds on itself.
double Integrator::steepness(Tape::ValueOf start) const {
  const size_t count = problem_.states.size();
  const size_t width = count + problem_.inputs.size();
  std::vector<Ball> here;
  for (const Symbol state : problem_.states)
    here.push_back(start(state).range());
  const std::vector<TaylorModel> gradients =
      gradients_->evaluate([&](Symbol symbol) { return valueIn(here, start, symbol); });
  double steepest = 0;
  for (size_t row = 0; row < count; ++row) {
    double sum = 0;
    for (size_t column = 0; column < count; ++column)
      sum += std::exp2(gradients[row * width + column].range().log2Magnitude());
    steepest = std::max(steepest, sum);
  }
  return steepest;
}

/// Bounds how fast each state and output can part from the solution with constant inputs. While
/// the states have parted by less than `length * drift`, the mean-value theorem gives a new bound
/// on the speed; if that is lower, they never get that far.
std::optional<std::vector<Ball>> Integrator::boundDrift(const std::vector<Ball> &tube,
                                                        Tape::ValueOf start, double length) const {
  const size_t count = problem_.states.size();
  const size_t width = count + problem_.inputs.size();
  std::vector<Ball> drift(count);
  for (int round = 0; round < 6; ++round) {
    std::vector<Ball> wider = tube;
    std::vector<Ball> distances;
    for (size_t k = 0; k < count; ++k)
      wider[k].widen(distances.emplace_back(drift[k] * length));
    for (const auto &input : problem_.inputs)
      distances.push_back(input.second.radius());
    const std::vector<TaylorModel> gradients =
        gradients_->evaluate([&](Symbol symbol) { return valueIn(wider, start, symbol); });
    std::vector<Ball> speeds(count + problem_.outputs.size());
    for (size_t k = 0; k < gradients.size(); ++k)
      speeds[k / width].widen(gradients[k].range() * distances[k % width]);
    bool isProved = true;
    Ball fastest = Ball(1).timesPowerOfTwo(-2 * bits_);
    for (size_t k = 0; k < count; ++k) {
      isProved = isProved && isBelow(speeds[k].magnitude(), drift[k]);
      fastest += speeds[k].magnitude();
    }
    if (isProved)
      return speeds;
    for (size_t k = 0; k < count; ++k)
      drift[k] = (speeds[k].magnitude() * 1.125 + fastest.timesPowerOfTwo(-10)).magnitude();
  }
  return std::nullopt;
}

/// Widens the range of the polynomials to a tube. If the remainder, taken over the tube, is less
/// than that margin, then the solution exists, stays in the tube, and has that remainder.
std::optional<FlowStep> Integrator::validate(std::vector<TaylorSeries> series, Tape::ValueOf start,
                                             double length, double tolerance) const {
  const Ball fraction = Ball(1).timesPowerOfTwo(static_cast<long>(tolerance));
  std::vector<Ball> tube;
  std::vector<Ball> margins;
  for (const TaylorSeries &one : series) {
    const ModelPolynomial terms(termsAt(one, length));
    Ball size = fraction;
    for (const TaylorModel &term : terms.coefficients())
      size += term.constant().magnitude();
    margins.push_back((size * fraction).magnitude());
    if (tube.size() < problem_.states.size())
      tube.emplace_back(hull(terms.rangeOver(0, 0.5), terms.rangeOver(0.5, 1)))
          .widen(margins.back());
  }
  const std::vector<TaylorSeries> overTube =
      expand([&](Symbol symbol) { return valueIn(tube, start, symbol); }, order_ + 1);

  const auto order = static_cast<double>(order_);
  double shorter = length;
  for (size_t k = 0; k < series.size(); ++k) {
    const double room = margins[k].log2Magnitude() - overTube[k][order_].range().log2Magnitude();
    if (!margins[k].isFinite() || !overTube[k][0].range().isFinite())
      return std::nullopt;
    shorter = std::min(shorter, std::exp2((room - 1) / order));
  }
  if (shorter < length / 2)
    return std::nullopt;
  FlowStep step{roundedDown(shorter)};
  step.holdsForEver = !gradients_ && tape_.isAnalytic();
  const auto drift = gradients_ ? boundDrift(tube, start, step.length) : std::nullopt;
  if (gradients_ && !drift)
    return std::nullopt;
  const Ball lastPower =
      algebra::expand({Elementary::Kind::Power, static_cast<long>(order_)}, step.length, 1)[0];
  for (size_t k = 0; k < series.size(); ++k) {
    const Ball remainder = overTube[k][order_].range();
    if (!isBelow((remainder * lastPower).magnitude(), margins[k]))
      return std::nullopt;
    step.holdsForEver = step.holdsForEver && remainder.isZero();
    series[k].emplace_back(remainder);
    if (drift)
      series[k][1] += (*drift)[k];
    (k < tube.size() ? step.states : step.outputs)
        .push_back(ModelPolynomial(std::move(series[k])).rescaled(Ball(step.length)));
  }
  return step;
}

std::optional<FlowStep> Integrator::step(Tape::ValueOf start, int stretch) {
  const double tolerance =
      std::min(-6.0, static_cast<double>(stretch) * static_cast<double>(order_) -
                         static_cast<double>(bits_));
  const std::vector<TaylorSeries> series = expand(start, order_);
  double length =
      std::min({guessLength(series, tolerance), nextLength_ * std::exp2(stretch), longestStep});
  if (gradients_)
    length = std::min(length, std::exp2(2 * stretch) * driftPerStep / steepness(start));
  for (int attempt = 0; attempt < budgets::attemptsAtAStep && length > shortestStep; ++attempt) {
    checkInterrupt();
    if (auto step = validate(series, start, roundedDown(length), tolerance)) {
      nextLength_ = step->length * (attempt == 0 ? 1.75 : 1.125);
      return step;
    }
    length /= 2;
  }
  return std::nullopt;
}

} // namespace hydlac::algebra
