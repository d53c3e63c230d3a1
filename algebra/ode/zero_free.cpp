#include "algebra/ode/zero_free.h"

#include "algebra/budgets.h"
#include "algebra/number/box.h"
#include "algebra/ode/exp_polynomial.h"
#include "algebra/ode/lie_chain.h"
#include "algebra/ode/polynomial_zero.h"
#include "algebra/stop.h"

#include <algorithm>

namespace hydlac::algebra::ode {
namespace {

constexpr long precision = 96;
/// The shortest step is this power of 2 below the time reached, and the search ends at this power.
constexpr long resolutionBits = 36;

/// Interval arithmetic on functions of the elapsed time, over all values of the parameters.
class Ranges {
public:
  /// Nothing if a parameter has no bounds.
  static std::optional<Ranges> over(const std::vector<Expr> &values, ParameterBox box) {
    Ranges ranges;
    for (const Expr &value : values) {
      for (const Symbol symbol : value.symbols()) {
        if (symbol == Symbol::elapsed())
          continue;
        const auto bounds = box ? box(symbol) : std::nullopt;
        if (!bounds)
          return std::nullopt;
        if (!ranges.parameters_.hasSide(symbol))
          ranges.parameters_.add(symbol, *bounds);
      }
    }
    return ranges;
  }

  [[nodiscard]] std::optional<Bounds> of(const Expr &value, const Bounds &times = {}) const {
    Box box = parameters_;
    box.add(Symbol::elapsed(), times);
    auto result = box.enclose(value, precision);
    if (result && std::max(result->lower.bits(), result->upper.bits()) > budgets::zeroFreeBoundBits)
      return std::nullopt;
    return result;
  }

  /// `Any` unless the value is proved to keep to one side of zero.
  [[nodiscard]] SignSet sideOf(const Expr &value, const Bounds &times = {}) const {
    const auto bounds = of(value, times);
    const SignSet signs =
        bounds ? signsBetween(bounds->lower.sign(), bounds->upper.sign()) : SignSet::Any;
    return isStrict(signs) ? signs : SignSet::Any;
  }

  [[nodiscard]] std::optional<Rational> largestSize(const Complex &value) const {
    const auto size = of(sqrt(value.re * value.re + value.im * value.im));
    if (size)
      return size->upper;
    const auto re = of(value.re);
    const auto im = of(value.im);
    if (!re || !im)
      return std::nullopt;
    return std::max(-re->lower, re->upper) + std::max(-im->lower, im->upper);
  }

private:
  Box parameters_;
};

/// The wave that does not oscillate and grows fastest.
const ExpTerm *dominantWave(const ExpPolynomial &waves, const Ranges &ranges) {
  const ExpTerm *dominant = nullptr;
  for (const ExpTerm &wave : waves.parts())
    if (!wave.oscillates() &&
        (dominant == nullptr ||
         ranges.sideOf(wave.rate.re - dominant->rate.re) == SignSet::Positive))
      dominant = &wave;
  return dominant;
}

/// A time from which one term outweighs all others for ever.
std::optional<Rational> horizonOf(const ExpPolynomial &waves, const Ranges &ranges) {
  const ExpTerm *dominant = dominantWave(waves, ranges);
  const SignSet side =
      dominant == nullptr ? SignSet::Any : ranges.sideOf(dominant->amplitude.back().re);
  if (!isStrict(side))
    return std::nullopt;
  // Each other term over the dominant one is at most size * x^excess * e^(-lag * x).
  const Expr x = Symbol::elapsed();
  Expr margin = dominant->amplitude.back().re * (side == SignSet::Positive ? 1 : -1);
  Rational fallsFrom = Rational(1, 16);
  for (const ExpTerm &wave : waves.parts()) {
    const auto lag = ranges.of(dominant->rate.re - wave.rate.re);
    if (!lag || lag->lower.sign() < 0)
      return std::nullopt;
    for (size_t k = 0; k < wave.amplitude.size(); ++k) {
      const long excess = static_cast<long>(k + 1) - static_cast<long>(dominant->amplitude.size());
      if (&wave == dominant && excess == 0)
        continue;
      const auto size = ranges.largestSize(wave.amplitude[k]);
      if (!size || (excess > 0 && lag->lower.isZero()))
        return std::nullopt;
      if (excess > 0)
        fallsFrom = std::max(fallsFrom, (excess / lag->lower).ceil());
      margin -= *size * pow(x, excess) * exp(-lag->lower * x);
    }
  }
  for (int doublings = 0; doublings < resolutionBits; ++doublings, fallsFrom *= 2) {
    const auto bounds = ranges.of(margin, {fallsFrom, fallsFrom});
    if (!bounds)
      break;
    if (bounds->lower.sign() > 0)
      return fallsFrom;
  }
  return std::nullopt;
}

/// A time such that no zero between `start` and it means that there is none later.
std::optional<Rational> horizonOf(const Expr &gap, const Rational &start, const Ranges &ranges) {
  if (const auto waves = ExpPolynomial::of(gap))
    if (auto horizon = horizonOf(*waves, ranges))
      return horizon;
  if (const auto period = periodOf(gap))
    return (start + enclose(*period, precision).upper).ceil();
  return std::nullopt;
}

/// Are `gap` and its derivatives below `leading` continuous at all of `times`?
bool isSmoothUpTo(const Expr &leading, Expr gap, const Bounds &times, const Ranges &ranges) {
  for (; !(gap == leading); gap = gap.derivative(Symbol::elapsed()))
    if (!ranges.of(gap, times))
      return false;
  return true;
}

/// Proves step by step that a function keeps its sign.
class March {
public:
  March(const Expr &gap, const Ranges &ranges)
      : ranges_(ranges), gap_(gap), slope_(gap.derivative(Symbol::elapsed())),
        bend_(slope_.derivative(Symbol::elapsed())) {}

  /// The gap has the sign `side` at `time`. Returns how far it is proved to keep it.
  [[nodiscard]] Rational advance(Rational time, Rational step, SignSet side,
                                 const Rational &goal) const {
    for (int count = 0; count < budgets::zeroFreeSteps && time < goal && isWorthwhile(step, time);
         ++count) {
      checkInterrupt();
      if (keepsSign({time, time + step}, side)) {
        time += step;
        step *= 2;
      } else {
        step /= 4;
      }
    }
    return time;
  }

  static bool isWorthwhile(const Rational &step, const Rational &time) {
    static const Rational resolution = Rational(2).pow(-resolutionBits);
    return step >= std::max(time.abs(), resolution) * resolution;
  }

private:
  [[nodiscard]] bool keepsSign(const Bounds &times, SignSet side) const {
    if (ranges_.sideOf(gap_, times) == side)
      return true;
    // The second derivative says nothing at a kink, where the first has no enclosure.
    if (!ranges_.of(gap_, times) || !ranges_.of(slope_, times))
      return false;
    const auto least = [&](const Expr &value, const Bounds &when) -> std::optional<Rational> {
      const auto bounds = ranges_.of(value, when);
      return bounds ? std::optional(side == SignSet::Positive ? bounds->lower : -bounds->upper)
                    : std::nullopt;
    };
    // Taylor's bound is concave, so it is least at one of the ends.
    const auto value = least(gap_, {times.lower, times.lower});
    const auto slope = least(slope_, {times.lower, times.lower});
    const auto bend = least(bend_, times);
    if (!value || !slope || !bend || value->sign() <= 0)
      return false;
    const Rational step = times.upper - times.lower;
    return (*value + step * (*slope + step * std::min(*bend, Rational()) / 2)).sign() > 0;
  }

  const Ranges &ranges_;
  Expr gap_;
  Expr slope_;
  Expr bend_;
};

} // namespace

std::optional<Expr> leadingDerivative(const Expr &gap, const Expr &time, Decider &decider) {
  try {
    LeadingDerivative leading = followLieChain(gap, time, decider, Asking::WhetherZero);
    if (!isWithin(SignSet::Zero, leading.signs))
      return std::move(leading.derivative);
    return std::nullopt;
  } catch (const DomainError &) {
    return std::nullopt; // A kink or a vertical tangent.
  }
}

Crossing zeroFreeStretch(const Expr &gap, const Expr &after, Decider &decider, ParameterBox box) {
  const auto ranges = Ranges::over({gap, after}, box);
  const auto start = ranges ? ranges->of(after) : std::nullopt;
  const auto leading = start ? leadingDerivative(gap, after, decider) : std::nullopt;
  if (!leading)
    return notBefore(after);
  // While the leading derivative keeps its sign, so does the gap, by Taylor's theorem.
  for (Rational step(1, 16); March::isWorthwhile(step, start->upper); step /= 4) {
    const Rational reached = ((start->upper / step).ceil() + 1) * step;
    const SignSet side = ranges->sideOf(*leading, {start->lower, reached});
    if (!isStrict(side) || !isSmoothUpTo(*leading, gap, {start->lower, reached}, *ranges))
      continue;
    const auto horizon = horizonOf(gap, reached, *ranges);
    const Rational goal = horizon.value_or(Rational(2).pow(resolutionBits));
    const Rational end = March(gap, *ranges).advance(reached, step, side, goal);
    return horizon && end >= goal ? never() : notBefore(end);
  }
  return notBefore(after);
}

} // namespace hydlac::algebra::ode
