#include "algebra/ode/exp_polynomial_zero.h"

#include "algebra/budgets.h"
#include "algebra/stop.h"

#include <algorithm>

namespace hydlac::algebra::ode {
namespace {

/// `value / measure`, which is an integer, if it is at most `limit` in size.
std::optional<long> multipleOf(const Expr &value, const Expr &measure, long limit) {
  if (value.isZero())
    return 0;
  const Rational ratio = value.leadingCoefficient() / measure.leadingCoefficient();
  return ratio.abs() <= limit ? ratio.toLong() : std::nullopt;
}

/// A polynomial in u = e^(unit * x), with a positive unit.
std::optional<Crossing> firstExponentialZero(const std::vector<ExpTerm> &waves, const Expr &after,
                                             Decider &decider) {
  std::vector<Expr> growths;
  growths.reserve(waves.size());
  for (const ExpTerm &wave : waves)
    growths.push_back(wave.rate.re - waves.front().rate.re);
  const auto measure = commonMeasure(growths);
  if (!measure)
    return std::nullopt;
  const int direction = decider.signOf(*measure);
  std::vector<long> degrees;
  for (const Expr &growth : growths) {
    const auto degree = multipleOf(growth, *measure, budgets::maxExponentialDegree);
    if (!degree)
      return std::nullopt;
    degrees.push_back(*degree * direction);
  }
  const auto [lowest, highest] = std::minmax_element(degrees.begin(), degrees.end());
  auto polynomial = Polynomial::zeros(static_cast<size_t>(*highest - *lowest + 1));
  for (size_t i = 0; i < waves.size(); ++i)
    polynomial[static_cast<size_t>(degrees[i] - *lowest)] += waves[i].amplitude.front().re;
  const Expr unit = *measure * direction;
  auto zero = firstRoot(std::move(polynomial), exp(unit * after), decider);
  if (zero && zero->kind == Crossing::Kind::At)
    zero->time = log(zero->time) / unit;
  return zero;
}

/// The angle in (0, pi) whose half has this tangent. In the general form its sine and cosine are
/// rational in `tangent`, so substituting it back brings in no new radical.
Expr angleOfHalfTangent(const Expr &tangent) {
  if (tangent.isConstant() && tangent.asRational() == nullptr && tangent.termCount() <= 4) {
    const Expr square = tangent * tangent;
    const Expr sine = 2 * tangent / (1 + square);
    const Expr cosine = (1 - square) / (1 + square);
    if (cosine.asRational() != nullptr)
      return acos(cosine);
    if ((sine * sine).asRational() != nullptr) {
      const int side = sign(cosine);
      const Expr acute = sine.asRational() != nullptr ? asin(sine) : atan(side * sine / cosine);
      return side > 0 ? acute : pi() - acute;
    }
  }
  return 2 * atan(tangent);
}

/// The real part of a polynomial in e^(i * angle). On each half turn it is a polynomial in the
/// tangent of half the angle since that half turn began, which runs through the positive numbers.
class Harmonics {
public:
  explicit Harmonics(const ComplexPolynomial &amplitudes) {
    const size_t degree = amplitudes.degree();
    forward_.resize(2 * degree + 1);
    for (size_t n = 0; n <= degree; ++n) {
      // e^(i n angle) (1 + v^2)^degree = (1 + i v)^(degree + n) (1 - i v)^(degree - n)
      ComplexPolynomial term{amplitudes[n]};
      for (size_t k = 0; k < 2 * degree; ++k)
        term = term * ComplexPolynomial{{1, {}}, {{}, k < degree + n ? 1 : -1}};
      for (size_t k = 0; k < term.size(); ++k)
        forward_[k] += term[k].re;
    }
    backward_ = forward_;
    std::reverse(backward_.begin(), backward_.end());
    for (size_t k = 1; k < backward_.size(); k += 2)
      backward_[k] = -backward_[k];
  }

  /// `start` is a constant.
  std::optional<Crossing> firstZeroAfter(const Expr &start, Decider &decider) const {
    const Expr whole = floor(start / pi());
    if (!whole.isZero() && whole.asRational() == nullptr)
      return std::nullopt;
    Rational halfTurns = whole.constantTerm();
    const Expr rest = start - whole * pi();
    Expr tangent = sin(rest) / (1 + cos(rest));
    for (int left = rest.isZero() ? 2 : 3; left > 0; --left, halfTurns += 1, tangent = {}) {
      const Polynomial &polynomial = (halfTurns / 2).isInteger() ? forward_ : backward_;
      auto zero = firstRoot(polynomial, tangent, decider);
      if (zero && zero->kind == Crossing::Kind::At)
        return at(halfTurns * pi() + angleOfHalfTangent(zero->time));
      if (!zero || zero->kind == Crossing::Kind::Always)
        return zero;
      if (ask(decider, polynomial.back(), Relation::Equal))
        return at((halfTurns + 1) * pi());
    }
    return never();
  }

  /// For a `start` with parameters: walks along the zeros from a constant below it.
  std::optional<Crossing> firstZeroPast(const Expr &start, Decider &decider) const {
    Expr below;
    for (int tries = 0; ask(decider, start - below, Relation::Less); ++tries) {
      if (tries == budgets::skippedZeros)
        return std::nullopt;
      below -= 2 * pi();
    }
    for (int tries = 0; tries < budgets::skippedZeros && below.isConstant(); ++tries) {
      checkInterrupt();
      auto zero = firstZeroAfter(below, decider);
      if (!zero || zero->kind != Crossing::Kind::At ||
          ask(decider, zero->time - start, Relation::Greater))
        return zero;
      below = zero->time;
    }
    return std::nullopt;
  }

private:
  Polynomial forward_;
  Polynomial backward_;
};

bool hasVaryingAngle(const Expr &value) {
  const std::vector<Atom> atoms = value.atoms();
  return std::any_of(atoms.begin(), atoms.end(), [](Atom atom) {
    return !atom.isConstant() &&
           (atom.kind() == Atom::Kind::ArcTan || atom.kind() == Atom::Kind::ArcSin);
  });
}

std::optional<Crossing> measuredFrom(const Expr &origin, const ExpPolynomial &waves,
                                     const Expr &after, Decider &decider) {
  auto zero = firstWaveZero(waves.startingAt(origin), after - origin, decider);
  if (zero && zero->kind == Crossing::Kind::At)
    zero->time += origin;
  return zero;
}

/// All waves have one growth, and some oscillate.
std::optional<Crossing> firstPeriodicZero(const ExpPolynomial &waves, const Expr &after,
                                          Decider &decider) {
  std::vector<Expr> frequencies;
  for (const ExpTerm &wave : waves.parts())
    frequencies.push_back(wave.rate.im);
  const auto measure = commonMeasure(frequencies);
  if (!measure)
    return std::nullopt;
  const int direction = decider.signOf(*measure);
  if (direction == 0)
    return firstRoot({waves.toExpr().substitute(Symbol::elapsed(), {})}, after, decider);
  ComplexPolynomial amplitudes;
  std::optional<Expr> phase;
  for (const ExpTerm &wave : waves.parts()) {
    const auto harmonic = multipleOf(wave.rate.im, *measure, budgets::maxHarmonic);
    if (!harmonic)
      return std::nullopt;
    if (*harmonic != 0) {
      const Expr share = wave.phase / (*harmonic * direction);
      if (phase && !(*phase == share))
        return measuredFrom({}, waves, after, decider);
      phase = share;
    }
    const auto index = static_cast<size_t>(*harmonic);
    amplitudes.resize(std::max(amplitudes.size(), index + 1));
    amplitudes[index] = direction > 0 ? wave.amplitude.front() : wave.amplitude.front().conjugate();
  }
  const Expr frequency = *measure * direction;
  const Expr start = frequency * after + *phase;
  if (hasVaryingAngle(start))
    return measuredFrom(after, waves, after, decider);
  const Harmonics harmonics(amplitudes);
  auto zero = start.isConstant() ? harmonics.firstZeroAfter(start, decider)
                                 : harmonics.firstZeroPast(start, decider);
  if (zero && zero->kind == Crossing::Kind::At)
    zero->time = (zero->time - *phase) / frequency;
  return zero;
}

} // namespace

std::optional<Crossing> firstWaveZero(const ExpPolynomial &waves, const Expr &after,
                                      Decider &decider) {
  const std::vector<ExpTerm> &parts = waves.parts();
  if (parts.empty())
    return always();
  const auto all = [&](auto test) { return std::all_of(parts.begin(), parts.end(), test); };
  if (parts.size() == 1 && !parts.front().oscillates()) {
    Polynomial polynomial;
    for (const Complex &coefficient : parts.front().amplitude)
      polynomial.push_back(coefficient.re);
    return firstRoot(std::move(polynomial), after, decider);
  }
  if (!all([](const ExpTerm &wave) { return wave.amplitude.size() == 1; }))
    return std::nullopt;
  if (all([](const ExpTerm &wave) { return !wave.oscillates(); }))
    return firstExponentialZero(parts, after, decider);
  if (all([&](const ExpTerm &wave) { return wave.rate.re == parts.front().rate.re; }))
    return firstPeriodicZero(waves, after, decider);
  return std::nullopt;
}

} // namespace hydlac::algebra::ode
