#include "algebra/budgets.h"
#include "algebra/number/flint.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace hydlac::algebra {
namespace {

/// Products and sums of two such integers cannot overflow.
bool isTiny(long value) { return value > -(1L << 30) && value < (1L << 30); }

bool isDigits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

Rational parseInteger(const std::string &digits) {
  Rational result;
  fmpz_set_str(fmpq_numref(raw(result)), digits.c_str(), 10);
  return result;
}

} // namespace

Rational::Rational(long numerator, long denominator)
    : Rational(Rational(numerator) / Rational(denominator)) {}

void Rational::promote(long value) {
  numerator_ = 0;
  fmpz_set_si(&numerator_, value);
}

void Rational::copyLarge(const Rational &other) {
  numerator_ = 0;
  denominator_ = 1;
  fmpq_set(raw(*this), raw(other));
}

void Rational::release() { fmpq_clear(raw(*this)); }

std::optional<Rational> Rational::parse(std::string_view text) {
  const bool negative = text.starts_with('-');
  text.remove_prefix(negative ? 1 : 0);
  const size_t mark = text.find_first_of("./");
  const std::string head(text.substr(0, mark));
  const std::string tail(mark == std::string_view::npos ? "" : text.substr(mark + 1));
  if (!isDigits(head) || (mark != std::string_view::npos && !isDigits(tail)))
    return std::nullopt;
  Rational value;
  if (mark != std::string_view::npos && text[mark] == '/') {
    const Rational denominator = parseInteger(tail);
    if (denominator.isZero())
      return std::nullopt;
    value = parseInteger(head) / denominator;
  } else {
    value = parseInteger(head + tail) / parseInteger("1" + std::string(tail.size(), '0'));
  }
  return negative ? -value : value;
}

Rational Rational::fromDouble(double value) {
  int exponent = 0;
  const auto mantissa = static_cast<long>(std::ldexp(std::frexp(value, &exponent), 53));
  return Rational(mantissa) * Rational(2).pow(exponent - 53);
}

int Rational::sign() const {
  if (numerator_ <= largestInline)
    return static_cast<int>(numerator_ > 0) - static_cast<int>(numerator_ < 0);
  return fmpz_sgn(&numerator_);
}

Rational Rational::numerator() const { return fromInteger(&numerator_); }
Rational Rational::denominator() const { return fromInteger(&denominator_); }
Rational Rational::abs() const { return sign() < 0 ? -*this : *this; }

Rational Rational::floor() const {
  Rational result;
  fmpz_fdiv_q(&result.numerator_, &numerator_, &denominator_);
  return result;
}

Rational Rational::ceil() const { return -(-*this).floor(); }

Rational Rational::pow(long exponent) const {
  if (isZero() && exponent < 0)
    throw DomainError("division by zero");
  const auto count = static_cast<size_t>(std::labs(exponent));
  if (bits() > 1 &&
      (count > budgets::maxNumberBits || (bits() - 1) * count > budgets::maxNumberBits))
    throw Undecided(Undecided::Cause::TooLarge, "a number is over the limit of " +
                                                    std::to_string(budgets::maxNumberBits) +
                                                    " bits");
  Rational result;
  fmpq_pow_si(raw(result), raw(*this), exponent);
  return result;
}

std::optional<long> Rational::toLong() const {
  return isInteger() && isInline() ? std::optional(numerator_) : std::nullopt;
}

double Rational::toDouble() const {
  if (isInline())
    return static_cast<double>(numerator_) / static_cast<double>(denominator_);
  long above = 0;
  long below = 0;
  const double ratio =
      fmpz_get_d_2exp(&above, &numerator_) / fmpz_get_d_2exp(&below, &denominator_);
  return std::ldexp(ratio, static_cast<int>(std::clamp(above - below, -5000L, 5000L)));
}

std::string Rational::toString() const {
  char *digits = fmpq_get_str(nullptr, 10, raw(*this));
  std::string text(digits);
  flint_free(digits);
  return text;
}

size_t Rational::bits() const {
  return isInline()
             ? std::bit_width(static_cast<unsigned long>(std::labs(numerator_) | denominator_))
             : fmpq_height_bits(raw(*this));
}

size_t Rational::hash() const {
  const auto residue = [](const long &part) {
    return part <= largestInline ? static_cast<size_t>(part) : fmpz_fdiv_ui(&part, (1UL << 61) - 1);
  };
  return residue(numerator_) * 0x9E3779B97F4A7C15UL + residue(denominator_) * 0xC2B2AE3D27D4EB4FUL;
}

Rational operator+(const Rational &a, const Rational &b) {
  if (a.isInteger() && b.isInteger() && a.isInline() && b.isInline())
    return {a.numerator_ + b.numerator_};
  Rational result;
  fmpq_add(raw(result), raw(a), raw(b));
  return result;
}

Rational operator-(const Rational &a, const Rational &b) {
  if (a.isInteger() && b.isInteger() && a.isInline() && b.isInline())
    return {a.numerator_ - b.numerator_};
  Rational result;
  fmpq_sub(raw(result), raw(a), raw(b));
  return result;
}

Rational operator*(const Rational &a, const Rational &b) {
  if (a.isInteger() && b.isInteger() && isTiny(a.numerator_) && isTiny(b.numerator_))
    return {a.numerator_ * b.numerator_};
  if (a.isOne() || b.isOne())
    return a.isOne() ? b : a;
  Rational result;
  fmpq_mul(raw(result), raw(a), raw(b));
  return result;
}

Rational operator/(const Rational &a, const Rational &b) {
  if (b.isZero())
    throw DomainError("division by zero");
  if (b.isOne())
    return a;
  if (b == -1)
    return -a;
  Rational result;
  fmpq_div(raw(result), raw(a), raw(b));
  return result;
}

Rational Rational::operator-() const {
  Rational result = *this;
  if (numerator_ <= largestInline)
    result.numerator_ = -numerator_;
  else
    fmpz_neg(&result.numerator_, &result.numerator_);
  return result;
}

std::strong_ordering operator<=>(const Rational &a, const Rational &b) {
  if (a.denominator_ == b.denominator_ && a.isInline() && b.isInline())
    return a.numerator_ <=> b.numerator_;
  return fmpq_cmp(raw(a), raw(b)) <=> 0;
}

Rational gcd(const Rational &a, const Rational &b) {
  Rational result;
  fmpq_gcd(raw(result), raw(a), raw(b));
  return result;
}

Rational simplestBetween(const Rational &low, const Rational &high) {
  if (low.sign() < 0 && high.sign() > 0)
    return 0;
  if (high.sign() <= 0)
    return -simplestBetween(-high, -low);
  // The continued fractions of the two ends agree up to some term.
  std::vector<Rational> quotients;
  Rational a = low;
  std::optional<Rational> b = high;
  while (b && a.floor() + 1 >= *b) {
    const Rational whole = quotients.emplace_back(a.floor());
    const Rational rest = a - whole;
    a = 1 / (*b - whole);
    b = rest.isZero() ? std::nullopt : std::optional(1 / rest);
  }
  Rational result = a.floor() + 1;
  for (size_t i = quotients.size(); i-- > 0;)
    result = quotients[i] + 1 / result;
  return result;
}

} // namespace hydlac::algebra
