#include "algebra/number/numeric.h"

#include <cmath>

namespace hydlac::algebra {
namespace {

/// An e, close to the largest, with 10^e <= magnitude.
long decimalExponent(const Rational &magnitude) {
  const double bits = static_cast<double>(magnitude.numerator().bits()) -
                      static_cast<double>(magnitude.denominator().bits());
  return std::lround(std::floor((bits - 1) * 0.30102999566)) - 1;
}

Rational powerOfTen(long exponent) {
  const Rational power =
      *Rational::parse("1" + std::string(static_cast<size_t>(std::labs(exponent)), '0'));
  return exponent < 0 ? 1 / power : power;
}

} // namespace

std::string toDecimal(const Rational &value, int digits, Rounding rounding) {
  if (value.isZero())
    return "0";
  long exponent = decimalExponent(value.abs());
  while (powerOfTen(exponent + 1) <= value.abs())
    ++exponent;
  const long places = digits - 1 - exponent;
  const Rational shifted = value * powerOfTen(places);
  const Rational whole = rounding == Rounding::Down ? shifted.floor()
                         : rounding == Rounding::Up
                             ? shifted.ceil()
                             : (shifted.abs() + Rational(1, 2)).floor() * value.sign();
  std::string text = whole.abs().toString();
  if (places <= 0) {
    text.append(static_cast<size_t>(-places), '0');
  } else {
    const auto fraction = static_cast<size_t>(places);
    if (text.size() <= fraction)
      text.insert(0, fraction + 1 - text.size(), '0');
    text.insert(text.size() - fraction, ".");
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.')
      text.pop_back();
  }
  return value.sign() < 0 ? "-" + text : text;
}

std::string toDecimal(const Expr &constant, int digits, Rounding rounding) {
  const Bounds bounds = enclose(constant, 4L * digits + 16);
  if (rounding != Rounding::Nearest)
    return toDecimal(rounding == Rounding::Down ? bounds.lower : bounds.upper, digits, rounding);
  const bool straddles = bounds.lower.sign() != bounds.upper.sign();
  return straddles ? "0" : toDecimal((bounds.lower + bounds.upper) / 2, digits);
}

} // namespace hydlac::algebra
