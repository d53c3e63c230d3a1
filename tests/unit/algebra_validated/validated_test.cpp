#include "algebra/term/print.h"
#include "algebra/validated/integrator.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace hydlac::algebra {
namespace {

const Symbol x = Symbol::variable("x");
const Symbol y = Symbol::variable("y");
const Symbol u = Symbol::variable("u");

Ball exactly(const Expr &constant) {
  const WorkingPrecision precision(400);
  return Ball::ofConstant(constant);
}
Ball exactly(const char *text) { return exactly(parseExpr(text)); }
double widthOf(const Ball &ball) { return 2 * ball.radius().estimate(); }

/// The states at time `end`, reconditioned before each step; nothing if a step fails.
std::optional<std::vector<TaylorModel>>
integrate(const FlowProblem &problem, std::vector<TaylorModel> states, double end, long bits) {
  Integrator integrator(problem, bits);
  std::vector<TaylorModel *> models;
  models.reserve(states.size());
  for (TaylorModel &state : states)
    models.push_back(&state);
  Ball left = end;
  for (int count = 0; count < 600; ++count) {
    recondition(models);
    const auto step = integrator.step([&](Symbol symbol) { return states[symbol == x ? 0 : 1]; });
    if (!step)
      break;
    const bool isLast = !isBelow(step->length, left);
    for (size_t k = 0; k < states.size(); ++k)
      states[k] = step->states[k].at(isLast ? left / step->length : Ball(1));
    if (isLast)
      return states;
    left = left - step->length;
  }
  return std::nullopt;
}

TEST(Ball, KnowsOnlyTheSignsThatItProves) {
  EXPECT_EQ(Ball(Rational(1, 3)).signs(), SignSet::Positive);
  EXPECT_EQ(Ball().signs(), SignSet::Zero);
  EXPECT_EQ((Ball(Rational(1, 3)) * 3 - 1).signs(), SignSet::Any);
  EXPECT_EQ((Ball(1) / hull(-1, 1)).signs(), SignSet::Any);
  EXPECT_FALSE(isBelow(Ball::undefined(), 1));
  EXPECT_EQ(SignSet::Negative * (SignSet::Negative | SignSet::Zero),
            SignSet::Positive | SignSet::Zero);
  EXPECT_EQ(squared(SignSet::Any), SignSet::Positive | SignSet::Zero);
}

TEST(TaylorModel, KeepsTheDependenceOnAParameter) {
  TaylorModel p = TaylorModel::parameter(hull(0.9, 1.1), 0, 1, 5);
  const Ball one = Tape({parseExpr("exp(x)/(1 + x) - exp(y)/(1 + y) + 1")})
                       .evaluate([&](Symbol) { return p; })[0]
                       .range();
  EXPECT_TRUE(one.contains(1));
  EXPECT_LT(widthOf(one), 1e-6);
}

TEST(TaylorModel, HoldsTheValueAtRandomPoints) {
  std::mt19937 random(7);
  const auto between = [&](long low, long high) {
    return low + static_cast<long>(random() % static_cast<unsigned long>(high - low + 1));
  };
  for (const char *text : {"x*y^3 - x^4", "sin(x*y) + cos(x)/y", "log(x + y)*(x*y)^(1/2)",
                           "atan(x - y)*exp(-x^2)", "asin(x/4)/(x^2 + y)^(1/3)"}) {
    const Expr function = parseExpr(text);
    for (int round = 0; round < 10; ++round) {
      const Rational atX(between(100, 200), 100);
      const Rational atY(between(100, 200), 100);
      // The line is zero at the point, and tilts the range so that other terms decide its ends.
      const Expr rest = function - (Expr(x) - atX) * Rational(between(-20, 20), 10);
      const auto modelOf = [&](Symbol symbol) {
        const Rational at = symbol == x ? atX : atY;
        const Bounds box{at - Rational(between(0, 9), 100), at + Rational(between(0, 1), 100)};
        return TaylorModel::parameter(Ball(box), symbol == x ? 0 : 1, 2, 3);
      };
      const Ball range = Tape({rest}).evaluate(modelOf)[0].range();
      EXPECT_TRUE(range.contains(exactly(function.substitute(x, atX).substitute(y, atY)))) << text;
    }
  }
}

TEST(Tape, FollowsARootThatDependsOnAParameter) {
  // The real root of z^3 + z = x is 1 at x = 2, and 1.1 at x = 2.431.
  const Ball range =
      Tape({root({-Expr(x), 1, 0, 1}, 1)})
          .evaluate([](Symbol) { return TaylorModel::parameter(hull(2, 2.432), 0, 1, 5); })[0]
          .range();
  EXPECT_TRUE(range.contains(hull(1.0001, 1.1)));
  EXPECT_LT(widthOf(range), 0.11);
}

TEST(ModelPolynomial, IsolatesASimpleZeroButNoDoubleOne) {
  const ModelPolynomial parabola({Ball(-2), Ball(), Ball(1)});
  const Ball zero = parabola.zeroIn(hull(1.25, 1.5))->range();
  EXPECT_TRUE(zero.contains(exactly("2^(1/2)")));
  EXPECT_LT(widthOf(zero), 1e-35);
  EXPECT_FALSE(ModelPolynomial({Ball(1), Ball(-2), Ball(1)}).zeroIn(hull(0.5, 1.5)));
}

TEST(Integrator, EnclosesSolutionsThatAreKnown) {
  struct Case {
    const char *rate;
    double start;
    const char *atOne;
  };
  for (const Case &known :
       {Case{"1 + x^2", 0, "sin(1)/cos(1)"}, Case{"-x^(1/2)", 4, "9/4"},
        Case{"exp(-x)", 0, "log(2)"}, Case{"1/x", 1, "3^(1/2)"}, Case{"x*log(x)", 2, "2^E"},
        Case{"cos(x)^2", 0, "Pi/4"}, Case{"(1 + x^2)*atan(x)/2", 1, "tan(Pi/4*E^(1/2))"},
        Case{"-(1 - x^2)^(1/2)*asin(x)", 0.5, "sin(Pi/6/E)"}}) {
    const auto end = integrate({{x}, {parseExpr(known.rate)}}, {Ball(known.start)}, 1, 100);
    ASSERT_TRUE(end) << known.rate;
    EXPECT_TRUE((*end)[0].range().contains(exactly(known.atOne))) << known.rate;
    EXPECT_LT(widthOf((*end)[0].range()), 1e-24) << known.rate;
  }
}

TEST(Integrator, DoesNotWrapARotatingBox) {
  // Plain intervals would grow by e^(2 Pi) in each of these ten turns.
  const auto end = integrate({{x, y}, {Expr(y), -Expr(x)}}, {hull(0.999, 1.001), Ball()}, 63, 40);
  EXPECT_TRUE((*end)[0].range().contains(exactly("1.001*cos(63)")));
  EXPECT_LT(widthOf((*end)[0].range()), 0.0021);
}

TEST(Integrator, TakesNoStepAcrossABlowUp) {
  EXPECT_FALSE(integrate({{x}, {parseExpr("x^2")}}, {Ball(1)}, 1.01, 30));
}

TEST(Integrator, CoversInputsThatVaryInTime) {
  // In resonance, u = sign(y) adds 2 to the amplitude in each half turn; no constant u does that.
  const auto end = integrate({{x, y}, {Expr(y), Expr(u) - x}, {}, {{u, hull(-1, 1)}}},
                             {Ball(), Ball()}, 2 * M_PI, 30);
  EXPECT_TRUE((*end)[0].range().contains(hull(-3.99, 3.99)));
  EXPECT_LT(widthOf((*end)[0].range()), 30);
}

} // namespace
} // namespace hydlac::algebra
