#pragma once

#include "algebra/logic/sign_set.h"
#include "algebra/number/numeric.h"

#include <array>

namespace hydlac::algebra {

/// Sets the bits to which balls are rounded, for as long as it lives.
class WorkingPrecision {
public:
  explicit WorkingPrecision(long bits) : previous_(std::exchange(bits_, bits)) {}
  WorkingPrecision(const WorkingPrecision &) = delete;
  WorkingPrecision &operator=(const WorkingPrecision &) = delete;
  ~WorkingPrecision() { bits_ = previous_; }
  static long bits() { return bits_; }

private:
  static inline long bits_ = 128;
  long previous_;
};

/// A midpoint and a radius that are proved to hold a real number: an owning `arb_t`. An operation
/// that may be undefined somewhere in its operands gives a ball that is not finite.
class Ball {
public:
  Ball() = default;
  /// Exact.
  Ball(double value);
  explicit Ball(const Rational &value);
  explicit Ball(const Bounds &bounds);
  Ball(const Ball &other);
  Ball(Ball &&other) noexcept : words_(std::exchange(other.words_, {})) {}
  Ball &operator=(Ball other) noexcept {
    std::swap(words_, other.words_);
    return *this;
  }
  ~Ball();
  static Ball undefined();
  /// Holds an expression without symbols.
  static Ball ofConstant(const Expr &constant);

  [[nodiscard]] bool isZero() const;
  [[nodiscard]] bool isFinite() const;
  [[nodiscard]] SignSet signs() const;
  [[nodiscard]] bool contains(const Ball &other) const;
  /// These five are exact balls.
  [[nodiscard]] Ball midpoint() const;
  [[nodiscard]] Ball radius() const;
  [[nodiscard]] Ball magnitude() const;
  [[nodiscard]] Ball lower() const;
  [[nodiscard]] Ball upper() const;
  /// For a finite ball.
  [[nodiscard]] Bounds bounds() const;
  /// Estimates, to steer by: the midpoint, and the binary logarithm of the magnitude, which is
  /// infinite for zero and for a ball that is not finite.
  [[nodiscard]] double estimate() const;
  [[nodiscard]] double log2Magnitude() const;

  [[nodiscard]] Ball timesPowerOfTwo(long exponent) const;
  /// Adds the magnitude of `error` to the radius.
  void widen(const Ball &error);
  void addProduct(const Ball &a, const Ball &b);
  Ball &operator+=(const Ball &other);
  Ball &operator*=(const Ball &other);
  Ball operator-() const;
  friend Ball operator+(Ball a, const Ball &b) { return std::move(a += b); }
  friend Ball operator-(const Ball &a, const Ball &b);
  friend Ball operator*(Ball a, const Ball &b) { return std::move(a *= b); }
  friend Ball operator/(const Ball &a, const Ball &b);

private:
  // All zero is Arb's zero.
  std::array<long, 6> words_{};
};

Ball hull(const Ball &a, const Ball &b);
/// For two balls that hold the same number.
Ball intersection(const Ball &a, const Ball &b);
/// True only if every point of `a` is below every point of `b`.
bool isBelow(const Ball &a, const Ball &b);

/// A function of one real, smooth but for the steps of Floor and Sign.
struct Elementary {
  enum class Kind : uint8_t { Power, Exp, Log, Sin, Cos, ArcTan, ArcSin, Floor, Sign };
  Kind kind = Kind::Exp;
  /// For Power.
  Rational exponent;

  [[nodiscard]] bool hasSteps() const { return kind == Kind::Floor || kind == Kind::Sign; }
};

/// The first `count` Taylor coefficients of `function` at every point of `center`.
std::vector<Ball> expand(const Elementary &function, const Ball &center, size_t count);

/// One ball for each real root, ascending, of every polynomial with coefficients in the given
/// balls (constant first); nothing unless all its complex roots are proved simple.
std::optional<std::vector<Ball>> isolateRealRoots(const std::vector<Ball> &coefficients);

} // namespace hydlac::algebra
