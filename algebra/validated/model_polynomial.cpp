#include "algebra/validated/model_polynomial.h"

#include <cmath>

namespace hydlac::algebra {
namespace {

/// The mean-value form, whose excess shrinks with the square of the width.
Ball centeredRange(const PolynomialOver<Ball> &polynomial, const Ball &stretch) {
  Ball value = polynomial.valueAt(stretch.midpoint());
  value.widen(polynomial.derivative().valueAt(stretch) * stretch.radius());
  return value;
}

/// Newton's method at the centre of the parameters, with bisection where it strays.
Ball guessZero(const std::vector<TaylorModel> &coefficients, const Ball &bracket, SignSet slope) {
  PolynomialOver<Ball> centers;
  centers.reserve(coefficients.size());
  for (const TaylorModel &coefficient : coefficients)
    centers.push_back(coefficient.constant().midpoint());
  const PolynomialOver<Ball> slopes = centers.derivative();
  Ball low = bracket.lower();
  Ball high = bracket.upper();
  Ball guess = bracket.midpoint();
  const auto halfOfBits = static_cast<double>(WorkingPrecision::bits()) / 2;
  for (int round = 0; round < 100; ++round) {
    const Ball value = centers.valueAt(guess).midpoint();
    (value.signs() == slope ? high : low) = guess;
    const Ball step = value / slopes.valueAt(guess);
    guess = (guess - step).midpoint();
    if (step.log2Magnitude() <= guess.log2Magnitude() - halfOfBits - 4 && guess.isFinite())
      break;
    if (!isBelow(low, guess) || !isBelow(guess, high))
      guess = hull(low, high).midpoint();
  }
  return guess;
}

} // namespace

ModelPolynomial::ModelPolynomial(std::vector<TaylorModel> coefficients)
    : coefficients_(std::move(coefficients)) {
  while (!coefficients_.empty() && coefficients_.back().isZero())
    coefficients_.pop_back();
  for (const TaylorModel &coefficient : coefficients_)
    ranges_.push_back(coefficient.range());
}

TaylorModel ModelPolynomial::at(const TaylorModel &point) const {
  TaylorModel value;
  for (size_t k = coefficients_.size(); k-- > 0;) {
    if (point.isBall())
      value *= point.constant();
    else
      value = value * point;
    value += coefficients_[k];
  }
  return value;
}

Ball ModelPolynomial::rangeOver(const Ball &from, const Ball &to) const {
  const Ball stretch = hull(from, to);
  const Ball slope = centeredRange(ranges_.derivative(), stretch);
  if (isStrict(slope.signs()))
    return hull(at(from).range(), at(to).range());
  Ball value = at(stretch.midpoint()).range();
  value.widen(slope * stretch.radius());
  return value;
}

SignSet ModelPolynomial::signsOver(double from, double to) const {
  const SignSet quick = ranges_.valueAt(hull(from, to)).signs();
  return isStrict(quick) ? quick : rangeOver(from, to).signs();
}

SignSet ModelPolynomial::signsForEver() const {
  SignSet signs = SignSet::None;
  bool isNeverZero = false;
  for (const Ball &range : ranges_) {
    signs = signs | (range.signs() & (SignSet::Negative | SignSet::Positive));
    isNeverZero = isNeverZero || isStrict(range.signs());
  }
  return isStrict(signs) && isNeverZero ? signs : signs | SignSet::Zero;
}

ModelPolynomial ModelPolynomial::derivative() const {
  std::vector<TaylorModel> result;
  for (size_t k = 1; k < coefficients_.size(); ++k)
    result.emplace_back(coefficients_[k]) *= static_cast<double>(k);
  return ModelPolynomial(std::move(result));
}

ModelPolynomial ModelPolynomial::withoutLowTerms(size_t count) const {
  const auto skipped = static_cast<long>(std::min(count, coefficients_.size()));
  return ModelPolynomial({coefficients_.begin() + skipped, coefficients_.end()});
}

ModelPolynomial ModelPolynomial::rescaled(const TaylorModel &factor) const {
  std::vector<TaylorModel> result;
  TaylorModel power = Ball(1);
  for (const TaylorModel &coefficient : coefficients_) {
    result.push_back(coefficient * power);
    power = power * factor;
  }
  return ModelPolynomial(std::move(result));
}

std::optional<TaylorModel> ModelPolynomial::zeroIn(const Ball &bracket) const {
  const ModelPolynomial slopes = derivative();
  const Ball slope = slopes.rangeOver(bracket.lower(), bracket.upper());
  if (!isStrict(slope.signs()))
    return std::nullopt;
  TaylorModel guess = guessZero(coefficients_, bracket, slope.signs());
  // Each round doubles the degree to which the dependence on the parameters is right.
  for (int round = 0; round < 3; ++round)
    guess = (guess - at(guess).midpoint() * reciprocal(slopes.at(guess).midpoint())).midpoint();
  if (!bracket.contains(guess.range()))
    guess = bracket.midpoint();

  const Ball residual = at(guess).range();
  const Ball rough = intersection(guess.range() - residual / slope, bracket);
  const Ball between = intersection(hull(rough, guess.range()), bracket);
  const Ball tighter = intersection(slopes.rangeOver(between.lower(), between.upper()), slope);
  TaylorModel zero = guess - residual / tighter;
  if (const Ball range = intersection(zero.range(), bracket);
      !isBelow(zero.error(), range.radius()) && !bracket.contains(zero.range()))
    return TaylorModel(range);
  return zero;
}

} // namespace hydlac::algebra
