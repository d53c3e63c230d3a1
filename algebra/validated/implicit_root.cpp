#include "algebra/validated/implicit_root.h"

namespace hydlac::algebra {
namespace {

constexpr int mostDoublings = 200;
constexpr int halvings = 40;
constexpr int inflations = 12;

class RootFinder {
public:
  RootFinder(const Expr &equation, Symbol unknown, Tape::ValueOf valueOf)
      : value_({equation}), slope_({equation.derivative(unknown)}), unknown_(unknown),
        valueOf_(valueOf) {}

  [[nodiscard]] std::optional<TaylorModel> run() const {
    const Ball bracket = hull(border(SignSet::Negative), border(SignSet::Positive));
    if (!bracket.isFinite())
      return std::nullopt;
    // Each round doubles the correct bits, and the degree to which the parameters are followed.
    TaylorModel guess = bracket.midpoint();
    for (long bits = 1; bits < 4 * WorkingPrecision::bits(); bits *= 2)
      guess = (guess - at(value_, guess).midpoint() * reciprocal(at(slope_, guess).midpoint()))
                  .midpoint();
    const std::optional<TaylorModel> root = verified(guess);
    return root && isBelow(root->error(), bracket.radius()) ? *root : bracket;
  }

private:
  [[nodiscard]] TaylorModel at(const Tape &tape, const TaylorModel &point) const {
    return tape.evaluate(
        [&](Symbol symbol) { return symbol == unknown_ ? point : valueOf_(symbol); })[0];
  }

  /// A point near the zeros at which the equation has this sign, or no finite one.
  [[nodiscard]] Ball border(SignSet sign) const {
    const auto hasSign = [&](const Ball &point) {
      return at(value_, point).range().signs() == sign;
    };
    Ball outer = sign == SignSet::Positive ? 1 : -1;
    Ball inner = -outer;
    for (int round = 0; !hasSign(outer) || hasSign(inner); ++round) {
      if (round == mostDoublings)
        return Ball::undefined();
      (hasSign(outer) ? inner : outer) *= 2;
    }
    for (int round = 0; round < halvings; ++round) {
      const Ball middle = hull(inner, outer).midpoint();
      (hasSign(middle) ? outer : inner) = middle;
    }
    return outer;
  }

  /// By the mean-value theorem, a Newton step that stays where its slope was taken holds a zero.
  [[nodiscard]] std::optional<TaylorModel> verified(const TaylorModel &guess) const {
    const Ball residual = at(value_, guess).range();
    Ball reach = Ball(1).timesPowerOfTwo(-2 * WorkingPrecision::bits());
    for (int round = 0; round < inflations; ++round) {
      Ball around;
      around.widen(reach);
      const Ball step = residual / at(slope_, guess + around).range();
      if (isBelow(step.magnitude(), reach))
        return guess - step;
      reach = (step.magnitude() * 2).magnitude();
    }
    return std::nullopt;
  }

  Tape value_;
  Tape slope_;
  Symbol unknown_;
  Tape::ValueOf valueOf_;
};

} // namespace

std::optional<TaylorModel> encloseRoot(const Expr &equation, Symbol unknown,
                                       Tape::ValueOf valueOf) {
  return RootFinder(equation, unknown, valueOf).run();
}

} // namespace hydlac::algebra
