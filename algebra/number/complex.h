#pragma once

#include "algebra/term/expr.h"

namespace hydlac::algebra {

/// An exact complex value.
struct Complex {
  Expr re;
  Expr im;

  [[nodiscard]] bool isZero() const { return re.isZero() && im.isZero(); }
  [[nodiscard]] Complex conjugate() const { return {re, -im}; }
  friend bool operator==(const Complex &, const Complex &) = default;
  friend Complex operator+(const Complex &a, const Complex &b) {
    return {a.re + b.re, a.im + b.im};
  }
  friend Complex operator-(const Complex &a, const Complex &b) {
    return {a.re - b.re, a.im - b.im};
  }
  friend Complex operator*(const Complex &a, const Expr &b) { return {a.re * b, a.im * b}; }
  Complex &operator+=(const Complex &other) { return *this = *this + other; }
  Complex &operator*=(const Expr &factor) { return *this = *this * factor; }
};
Complex operator*(const Complex &a, const Complex &b);
Complex inverse(const Complex &value);

} // namespace hydlac::algebra
