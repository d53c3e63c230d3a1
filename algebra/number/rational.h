#pragma once

#include <compare>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace hydlac::algebra {

/// An exact fraction in lowest terms. It has the layout of FLINT's `fmpq` (see flint.h).
class Rational {
public:
  Rational() = default;
  Rational(long value) : numerator_(value) {
    if (value > largestInline || value < -largestInline)
      promote(value);
  }
  Rational(int value) : numerator_(value) {}
  Rational(long numerator, long denominator);
  Rational(double) = delete;
  Rational(const Rational &other) : numerator_(other.numerator_), denominator_(other.denominator_) {
    if (!other.isInline())
      copyLarge(other);
  }
  Rational(Rational &&other) noexcept
      : numerator_(std::exchange(other.numerator_, 0)),
        denominator_(std::exchange(other.denominator_, 1)) {}
  Rational &operator=(Rational other) noexcept {
    std::swap(numerator_, other.numerator_);
    std::swap(denominator_, other.denominator_);
    return *this;
  }
  ~Rational() {
    if (!isInline())
      release();
  }

  /// Reads `12`, `-0.25` or `3/4`.
  static std::optional<Rational> parse(std::string_view text);
  /// The exact value of a finite double.
  static Rational fromDouble(double value);

  [[nodiscard]] bool isZero() const { return numerator_ == 0; }
  [[nodiscard]] bool isOne() const { return numerator_ == 1 && denominator_ == 1; }
  [[nodiscard]] bool isInteger() const { return denominator_ == 1; }
  [[nodiscard]] int sign() const;
  [[nodiscard]] Rational numerator() const;
  [[nodiscard]] Rational denominator() const;
  [[nodiscard]] Rational abs() const;
  [[nodiscard]] Rational floor() const;
  [[nodiscard]] Rational ceil() const;
  /// Throws `Undecided` (TooLarge) past `budgets::maxNumberBits`.
  [[nodiscard]] Rational pow(long exponent) const;
  /// The value, if it is an integer below 2^62 in size.
  [[nodiscard]] std::optional<long> toLong() const;
  /// Within a few units in the last place; infinite or zero where a double has no room.
  [[nodiscard]] double toDouble() const;
  /// `-3/4`.
  [[nodiscard]] std::string toString() const;
  /// Bits in the longer of the numerator and the denominator.
  [[nodiscard]] size_t bits() const;
  [[nodiscard]] size_t hash() const;

  friend Rational operator+(const Rational &a, const Rational &b);
  friend Rational operator-(const Rational &a, const Rational &b);
  friend Rational operator*(const Rational &a, const Rational &b);
  /// Throws `DomainError` on division by zero.
  friend Rational operator/(const Rational &a, const Rational &b);
  Rational operator-() const;
  Rational &operator+=(const Rational &other) { return *this = *this + other; }
  Rational &operator-=(const Rational &other) { return *this = *this - other; }
  Rational &operator*=(const Rational &other) { return *this = *this * other; }
  Rational &operator/=(const Rational &other) { return *this = *this / other; }
  friend bool operator==(const Rational &a, const Rational &b) {
    if (a.isInline() || b.isInline())
      return a.numerator_ == b.numerator_ && a.denominator_ == b.denominator_;
    return std::is_eq(a <=> b);
  }
  friend std::strong_ordering operator<=>(const Rational &a, const Rational &b);

private:
  static constexpr long largestInline = (1L << 62) - 1;
  // FLINT keeps a large integer behind a tagged pointer, which reads as a value above this.
  [[nodiscard]] bool isInline() const {
    return numerator_ <= largestInline && denominator_ <= largestInline;
  }
  void promote(long value);
  void copyLarge(const Rational &other);
  void release();

  long numerator_ = 0;
  long denominator_ = 1;
};

/// The largest positive g for which a/g and b/g are both integers.
Rational gcd(const Rational &a, const Rational &b);
/// The fraction with the smallest denominator strictly between `low` and `high`.
Rational simplestBetween(const Rational &low, const Rational &high);

} // namespace hydlac::algebra
