#include "algebra/validated/arb_view.h"

#include <arb_poly.h>

#include <algorithm>
#include <cmath>

namespace hydlac::algebra {
namespace {

long precision() { return WorkingPrecision::bits(); }

Rational exactValue(const Ball &point) {
  Rational value;
  arf_get_fmpq(raw(value), arb_midref(arbOf(point)));
  return value;
}

/// Arb's series functions are loose on wide balls, where a power is better taken at the two ends.
Ball power(const Ball &base, const Rational &exponent) {
  const auto at = [&](const Ball &point) {
    Ball result;
    arb_pow_fmpq(arbOf(result), arbOf(point), raw(exponent), precision());
    return result;
  };
  if (!isStrict(base.signs()) || arb_rel_accuracy_bits(arbOf(base)) > 16)
    return at(base);
  return hull(at(base.lower()), at(base.upper()));
}

std::vector<Ball> expandPower(const Rational &exponent, const Ball &center, size_t count) {
  std::vector<Ball> coefficients;
  Rational binomial = 1;
  for (long k = 0; k < static_cast<long>(count); ++k) {
    coefficients.push_back(binomial.isZero() ? Ball()
                                             : Ball(binomial) * power(center, exponent - k));
    binomial *= (exponent - k) / (k + 1);
  }
  return coefficients;
}

std::vector<Ball> expandSteps(Elementary::Kind kind, const Ball &center, size_t count) {
  std::vector<Ball> coefficients(count);
  if (kind == Elementary::Kind::Floor)
    arb_floor(arbOf(coefficients[0]), arbOf(center), precision());
  else
    arb_sgn(arbOf(coefficients[0]), arbOf(center));
  if (arb_is_exact(arbOf(coefficients[0])) == 0)
    std::fill(coefficients.begin() + 1, coefficients.end(), Ball::undefined());
  return coefficients;
}

} // namespace

Ball::Ball(double value) { arb_set_d(arbOf(*this), value); }
Ball::Ball(const Rational &value) { arb_set_fmpq(arbOf(*this), raw(value), precision()); }
Ball::Ball(const Bounds &bounds) : Ball(hull(Ball(bounds.lower), Ball(bounds.upper))) {}
Ball::Ball(const Ball &other) { arb_set(arbOf(*this), arbOf(other)); }
Ball::~Ball() { arb_clear(arbOf(*this)); }

Ball Ball::undefined() {
  Ball result;
  arb_indeterminate(arbOf(result));
  return result;
}

Ball Ball::ofConstant(const Expr &constant) {
  if (constant.isZero())
    return {};
  if (const Rational *value = constant.asRational())
    return Ball(*value);
  return Ball(enclose(constant, precision()));
}

bool Ball::isZero() const { return arb_is_zero(arbOf(*this)) != 0; }
bool Ball::isFinite() const { return arb_is_finite(arbOf(*this)) != 0; }
bool Ball::contains(const Ball &other) const {
  return isFinite() && other.isFinite() && arb_contains(arbOf(*this), arbOf(other)) != 0;
}

SignSet Ball::signs() const {
  if (!isFinite())
    return SignSet::Any;
  const arb_srcptr ball = arbOf(*this);
  return (arb_contains_negative(ball) != 0 ? SignSet::Negative : SignSet::None) |
         (arb_contains_zero(ball) != 0 ? SignSet::Zero : SignSet::None) |
         (arb_contains_positive(ball) != 0 ? SignSet::Positive : SignSet::None);
}

Ball Ball::midpoint() const {
  Ball result;
  arb_get_mid_arb(arbOf(result), arbOf(*this));
  return result;
}

Ball Ball::radius() const {
  Ball result;
  arb_get_rad_arb(arbOf(result), arbOf(*this));
  return result;
}

Ball Ball::magnitude() const {
  Ball result;
  result.widen(*this);
  return result.radius();
}

Ball Ball::lower() const {
  Ball result;
  arb_get_lbound_arf(arb_midref(arbOf(result)), arbOf(*this), precision());
  return result;
}

Ball Ball::upper() const {
  Ball result;
  arb_get_ubound_arf(arb_midref(arbOf(result)), arbOf(*this), precision());
  return result;
}

Bounds Ball::bounds() const {
  constexpr double largestExponent = 1 << 16;
  if (log2Magnitude() > largestExponent)
    throw Undecided(Undecided::Cause::TooLarge, "an enclosure has no usable bounds");
  if (!isZero() && log2Magnitude() < -largestExponent) {
    const Rational tiny = Rational(2).pow(1 - static_cast<long>(largestExponent));
    return {-tiny, tiny};
  }
  return {exactValue(lower()), exactValue(upper())};
}

double Ball::estimate() const { return arf_get_d(arb_midref(arbOf(*this)), ARF_RND_NEAR); }

double Ball::log2Magnitude() const {
  if (isZero())
    return -HUGE_VAL;
  if (!isFinite())
    return HUGE_VAL;
  Ball size;
  size.widen(*this);
  const mag_srcptr bound = arb_radref(arbOf(size));
  return fmpz_get_d(MAG_EXPREF(bound)) + std::log2(static_cast<double>(MAG_MAN(bound))) - MAG_BITS;
}

Ball Ball::timesPowerOfTwo(long exponent) const {
  Ball result;
  arb_mul_2exp_si(arbOf(result), arbOf(*this), exponent);
  return result;
}

void Ball::widen(const Ball &error) {
  if (error.isFinite())
    arb_add_error(arbOf(*this), arbOf(error));
  else
    *this = undefined();
}

void Ball::addProduct(const Ball &a, const Ball &b) {
  arb_addmul(arbOf(*this), arbOf(a), arbOf(b), precision());
}

Ball &Ball::operator+=(const Ball &other) {
  arb_add(arbOf(*this), arbOf(*this), arbOf(other), precision());
  return *this;
}

Ball &Ball::operator*=(const Ball &other) {
  arb_mul(arbOf(*this), arbOf(*this), arbOf(other), precision());
  return *this;
}

Ball Ball::operator-() const {
  Ball result;
  arb_neg(arbOf(result), arbOf(*this));
  return result;
}

Ball operator-(const Ball &a, const Ball &b) {
  Ball result;
  arb_sub(arbOf(result), arbOf(a), arbOf(b), precision());
  return result;
}

Ball operator/(const Ball &a, const Ball &b) {
  if (!isStrict(b.signs()))
    return Ball::undefined();
  Ball result;
  arb_div(arbOf(result), arbOf(a), arbOf(b), precision());
  return result;
}

Ball hull(const Ball &a, const Ball &b) {
  if (!a.isFinite() || !b.isFinite())
    return Ball::undefined();
  Ball result;
  arb_union(arbOf(result), arbOf(a), arbOf(b), precision());
  return result;
}

Ball intersection(const Ball &a, const Ball &b) {
  if (!a.isFinite() || b.contains(a))
    return a.isFinite() ? a : b;
  Ball result;
  if (!b.isFinite() || arb_intersection(arbOf(result), arbOf(a), arbOf(b), precision()) == 0)
    return a;
  return result;
}

bool isBelow(const Ball &a, const Ball &b) {
  return a.isFinite() && b.isFinite() && arb_lt(arbOf(a), arbOf(b)) != 0;
}

std::vector<Ball> expand(const Elementary &function, const Ball &center, size_t count) {
  using Kind = Elementary::Kind;
  if (!center.isFinite())
    return std::vector<Ball>(count, Ball::undefined());
  if (function.kind == Kind::Power)
    return expandPower(function.exponent, center, count);
  if (function.hasSteps())
    return expandSteps(function.kind, center, count);
  const auto series = function.kind == Kind::Exp      ? _arb_poly_exp_series
                      : function.kind == Kind::Log    ? _arb_poly_log_series
                      : function.kind == Kind::Sin    ? _arb_poly_sin_series
                      : function.kind == Kind::Cos    ? _arb_poly_cos_series
                      : function.kind == Kind::ArcTan ? _arb_poly_atan_series
                                                      : _arb_poly_asin_series;
  const std::array<Ball, 2> argument{center, Ball(1)};
  std::vector<Ball> coefficients(count);
  const auto length = static_cast<long>(count);
  series(arbOf(coefficients[0]), arbOf(argument[0]), std::min(length, 2L), length, precision());
  return coefficients;
}

std::optional<std::vector<Ball>> isolateRealRoots(const std::vector<Ball> &coefficients) {
  std::vector<ScopedArb> copies(coefficients.size());
  for (size_t k = 0; k < copies.size(); ++k)
    arb_set(copies[k], arbOf(coefficients[k]));
  const auto roots = isolateRealRoots(copies, precision());
  if (!roots)
    return std::nullopt;
  std::vector<Ball> result;
  for (const ScopedArb &root : *roots)
    arb_set(arbOf(result.emplace_back()), root);
  return result;
}

} // namespace hydlac::algebra
