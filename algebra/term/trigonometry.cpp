// Sines, cosines and their inverses in normal form.

#include "algebra/number/numeric.h"
#include "algebra/term/expr_data.h"

namespace hydlac::algebra {
namespace {

/// Larger multiples of an inverse function stay inside the sine.
constexpr long maxExpandedMultiple = 64;

/// The cosine and sine of an angle; multiplying adds the angles.
struct Rotation {
  Expr cosine = 1;
  Expr sine;

  Rotation operator*(const Rotation &other) const {
    return {cosine * other.cosine - sine * other.sine, sine * other.cosine + cosine * other.sine};
  }

  [[nodiscard]] Rotation times(long count) const {
    if (count < 0)
      return Rotation{cosine, -sine}.times(-count);
    if (count < 2)
      return count == 0 ? Rotation{} : *this;
    const Rotation half = times(count / 2);
    return count % 2 == 0 ? half * half : half * half * *this;
  }

  /// For an angle strictly between -Pi and Pi.
  [[nodiscard]] Rotation halved() const {
    const Expr half = sqrt((1 + cosine) / 2);
    return {half, sine / (2 * half)};
  }
};

/// Takes as much of `turns * Pi` as has a short radical form, and leaves the rest in `turns`.
Rotation takeMultipleOfPi(Rational &turns) {
  static const Rotation twelfth{(sqrt(Expr(6)) + sqrt(Expr(2))) / 4,
                                (sqrt(Expr(6)) - sqrt(Expr(2))) / 4};
  turns -= 2 * (turns / 2).floor();
  const Rational quarters = (2 * turns).floor();
  turns -= quarters / 2;
  Rotation result = Rotation{0, 1}.times(*quarters.toLong());
  if (const std::optional<long> twelfths = (12 * turns).toLong()) {
    result = result * twelfth.times(*twelfths);
    turns = 0;
  } else if (const std::optional<long> halfTwelfths = (24 * turns).toLong()) {
    result = result * twelfth.times(*halfTwelfths).halved();
    turns = 0;
  }
  return result;
}

/// 1 / (1 + x^2). Its conjugate in the top radical is positive too, so multiplying by that clears
/// the radical from the denominator and adds no pole.
Expr inverseOfNorm(const Expr &x) {
  const Expr norm = 1 + x * x;
  const std::optional<Surd> surd = asSurd(x.numerator());
  if (!surd || x.denominator().powersOf(surd->radical.atoms().back()).back().first != 0)
    return 1 / norm;
  const Expr mirror = (surd->a - surd->b * surd->radical) / x.denominator();
  const Expr conjugate = 1 + mirror * mirror;
  return conjugate / (norm * conjugate);
}

std::optional<Rotation> rotationOfInverse(const AtomData &atom, const Rational &multiple) {
  const std::optional<long> halves = (2 * multiple).toLong();
  if (!halves || std::labs(*halves) > 2 * maxExpandedMultiple)
    return std::nullopt;
  const Expr &x = atom.argument;
  Rotation once;
  if (atom.kind == Atom::Kind::ArcSin) {
    once = {sqrt(1 - x * x), x};
  } else if (atom.kind == Atom::Kind::ArcTan) {
    const Expr norm = 1 + x * x;
    if (*halves % 4 == 0) {
      const Expr scale = 2 * inverseOfNorm(x);
      return Rotation{scale - 1, scale * x}.times(*halves / 4);
    }
    const Expr cosine = sqrt(norm) / norm;
    once = {cosine, x * cosine};
  } else {
    return std::nullopt;
  }
  return *halves % 2 == 0 ? once.times(*halves / 2) : once.halved().times(*halves);
}

Rotation rotationOf(const Expr &angle) {
  Rotation result;
  Terms unknown;
  for (Term term : termsOf(angle)) {
    if (!angle.hasDenominator() && term.monomial.size() == 1 && term.monomial[0].exponent.isOne()) {
      const AtomData &atom = *term.monomial[0].atom;
      if (atom.kind == Atom::Kind::Pi) {
        result = result * takeMultipleOfPi(term.coefficient);
      } else if (const std::optional<Rotation> known = rotationOfInverse(atom, term.coefficient)) {
        result = result * *known;
        continue;
      }
    }
    if (!term.coefficient.isZero())
      unknown.push_back(std::move(term));
  }
  if (unknown.empty())
    return result;
  const Expr rest = fromNormalForm(std::move(unknown), angle.data()->denominator);
  const int side = rest.leadingCoefficient().sign();
  const auto function = [&](Atom::Kind kind) { return Expr(Atom(makeAtom(kind, side * rest))); };
  return result * Rotation{function(Atom::Kind::Cos), side * function(Atom::Kind::Sin)};
}

/// Pulls the sign out of an odd function, so that f(-x) and -f(x) are one form.
Expr oddFunction(Atom::Kind kind, const Expr &value) {
  const int side = value.leadingCoefficient().sign();
  return side * Expr(Atom(makeAtom(kind, side * value)));
}

} // namespace

Expr sin(const Expr &angle) { return rotationOf(angle).sine; }
Expr cos(const Expr &angle) { return rotationOf(angle).cosine; }

Expr tan(const Expr &angle) {
  const Rotation rotation = rotationOf(angle);
  return rotation.sine / rotation.cosine;
}

Expr atan(const Expr &value) {
  if (!value.isConstant())
    return oddFunction(Atom::Kind::ArcTan, value);
  const int side = sign(value);
  if (side <= 0)
    return side == 0 ? Expr() : -atan(-value);
  const int large = sign(value - 1);
  if (large >= 0)
    return large == 0 ? pi() / 4 : pi() / 2 - atan(1 / value);
  static const std::pair<Expr, int> known[] = {
      {sqrt(Expr(3)) / 3, 6}, {sqrt(Expr(2)) - 1, 8}, {2 - sqrt(Expr(3)), 12}};
  for (const auto &[tangent, share] : known)
    if (value == tangent)
      return pi() / share;
  return Expr(Atom(makeAtom(Atom::Kind::ArcTan, value)));
}

Expr asin(const Expr &value) {
  if (!value.isConstant())
    return oddFunction(Atom::Kind::ArcSin, value);
  const Expr cosineSquared = 1 - value * value;
  const int room = sign(cosineSquared);
  if (room < 0)
    throw DomainError("the arcsine or arccosine of a number beyond 1 in size is not real");
  return room == 0 ? sign(value) * pi() / 2 : atan(value / sqrt(cosineSquared));
}

Expr acos(const Expr &value) { return pi() / 2 - asin(value); }

} // namespace hydlac::algebra
