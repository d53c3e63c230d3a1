#pragma once

#include "algebra/logic/truth.h"

namespace hydlac::algebra {

/// The signs that a value may have.
enum class SignSet : uint8_t { None = 0, Negative = 1, Zero = 2, Positive = 4, Any = 7 };

constexpr SignSet operator|(SignSet a, SignSet b) {
  return static_cast<SignSet>(static_cast<unsigned>(a) | static_cast<unsigned>(b));
}
constexpr SignSet operator&(SignSet a, SignSet b) {
  return static_cast<SignSet>(static_cast<unsigned>(a) & static_cast<unsigned>(b));
}
constexpr SignSet operator~(SignSet a) {
  return static_cast<SignSet>(static_cast<unsigned>(a) ^ 7U);
}
constexpr bool isWithin(SignSet a, SignSet b) { return (a & b) == a; }
constexpr bool isStrict(SignSet a) { return a == SignSet::Negative || a == SignSet::Positive; }
constexpr SignSet operator-(SignSet a) {
  const auto bits = static_cast<unsigned>(a);
  return static_cast<SignSet>((bits & 2U) | (bits >> 2U) | ((bits & 1U) << 2U));
}
/// The signs of a product.
constexpr SignSet operator*(SignSet a, SignSet b) {
  return (isWithin(SignSet::Positive, a) ? b : SignSet::None) |
         (isWithin(SignSet::Negative, a) ? -b : SignSet::None) | (a & SignSet::Zero);
}

/// Holds the signs of a sum. It is `Any` once both strict signs occur among the terms.
constexpr SignSet operator+(SignSet a, SignSet b) {
  const SignSet sides = (a | b) & ~SignSet::Zero;
  return sides == ~SignSet::Zero ? SignSet::Any : sides | (a & b & SignSet::Zero);
}

constexpr SignSet squared(SignSet a) { return (a * a) & (SignSet::Zero | SignSet::Positive); }

/// For -1, 0 or 1.
constexpr SignSet signSetOf(int sign) {
  return sign < 0 ? SignSet::Negative : sign == 0 ? SignSet::Zero : SignSet::Positive;
}

/// The signs in a closed interval, from those of its ends.
constexpr SignSet signsBetween(int lower, int upper) {
  return signSetOf(lower) | signSetOf(upper) |
         (lower < 0 && upper > 0 ? SignSet::Zero : SignSet::None);
}

/// How an expression compares with zero: a set of signs that is neither empty nor full.
enum class Relation : uint8_t {
  Less = 1,
  Equal = 2,
  LessEqual = 3,
  Greater = 4,
  NotEqual = 5,
  GreaterEqual = 6,
};

constexpr SignSet admittedBy(Relation relation) { return static_cast<SignSet>(relation); }
/// For a set that is neither empty nor full.
constexpr Relation admitting(SignSet signs) { return static_cast<Relation>(signs); }
constexpr bool admits(Relation relation, int sign) {
  return isWithin(signSetOf(sign), admittedBy(relation));
}
constexpr Relation negated(Relation relation) { return admitting(~admittedBy(relation)); }
/// The relation of -e to zero.
constexpr Relation mirrored(Relation relation) { return admitting(-admittedBy(relation)); }

/// Does a value that has one of `signs` stand in `relation` to zero?
constexpr Truth truthOf(Relation relation, SignSet signs) {
  if ((signs & admittedBy(relation)) == SignSet::None)
    return Truth::False;
  return isWithin(signs, admittedBy(relation)) ? Truth::True : Truth::Unknown;
}

} // namespace hydlac::algebra
