#include "algebra/number/complex.h"

namespace hydlac::algebra {

Complex operator*(const Complex &a, const Complex &b) {
  if (b.im.isZero())
    return a * b.re;
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

Complex inverse(const Complex &value) {
  if (value.im.isZero())
    return {1 / value.re, {}};
  if (value.re.isZero())
    return {{}, -1 / value.im};
  return value.conjugate() * (1 / (value.re * value.re + value.im * value.im));
}

} // namespace hydlac::algebra
