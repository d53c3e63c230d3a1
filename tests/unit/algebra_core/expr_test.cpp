#include "algebra/number/numeric.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace hydlac::algebra {
namespace {

Expr read(const std::string &text) { return parseExpr(text); }
std::string normal(const std::string &text) { return toString(read(text)); }

TEST(Rational, ParsesAndRounds) {
  EXPECT_EQ(*Rational::parse("-0.25"), Rational(-1, 4));
  EXPECT_FALSE(Rational::parse("1/0"));
  EXPECT_EQ(simplestBetween(Rational(1, 3), Rational(1, 2)), Rational(2, 5));
  EXPECT_EQ(simplestBetween(2, 3), Rational(5, 2));
  EXPECT_EQ(toDecimal(Rational(-2, 3), 3, Rounding::Down), "-0.667");
  EXPECT_EQ(toDecimal(Rational(-2, 3), 3, Rounding::Up), "-0.666");
  EXPECT_EQ(toDecimal(Rational(99996, 100), 4), "1000");
  EXPECT_EQ(toDecimal(read("2^(1/2)"), 20), "1.4142135623730950488");
}

TEST(Expr, KnownIdentitiesHaveOneForm) {
  const std::pair<const char *, const char *> identities[] = {
      {"(x^2 - y^2)/(x - y)", "x + y"},
      {"1/(x + 1) + 1/(x - 1)", "2*x/(x^2 - 1)"},
      {"(x^2 - 3)/(3^(1/2)*x + 3)", "(x - 3^(1/2))/3^(1/2)"},
      {"6^(1/2)*10^(1/2)", "2*15^(1/2)"},
      {"1/(1 + 2^(1/2))", "2^(1/2) - 1"},
      {"(5 + 2*6^(1/2))^(1/2)", "2^(1/2) + 3^(1/2)"},
      {"exp(x + 3/7*log(8))", "exp(x)*2^(9/7)"},
      {"log(12*exp(2))", "2 + 2*log(2) + log(3)"},
      {"(exp(2) - 1)/(E - 1)", "E + 1"},
      {"sin(x)^2 + cos(-x)^2", "1"},
      {"tan(Pi/3)", "3^(1/2)"},
      {"sin(2*atan(1/2) + Pi)", "-4/5"},
      {"cos(asin(3/5))", "4/5"},
      {"acos(1/2)", "Pi/3"},
      {"floor(10*Pi)", "31"},
      {"Root[#^5-#-1&, 1]^5", "Root[#^5-#-1&, 1] + 1"},
  };
  for (const auto &[left, right] : identities)
    EXPECT_EQ(normal(left), normal(right)) << left;
}

TEST(Expr, ProvesZerosThatTheFormHides) {
  for (const char *zero :
       {"(2 + 2^(1/2))^(1/2)*(2 - 2^(1/2))^(1/2) - 2^(1/2)", "log(2 + 3^(1/2)) + log(2 - 3^(1/2))",
        "atan(1/2) + atan(1/3) - Pi/4", "cos(Pi/5) - (1 + 5^(1/2))/4",
        "Root[#^3-3*#+1&, 1] + Root[#^3-3*#+1&, 2] + Root[#^3-3*#+1&, 3]"})
    EXPECT_EQ(trySign(read(zero)), 0) << zero;
  EXPECT_EQ(sign(read("(10^200 + 1)^(1/2) - 10^100")), 1);
}

TEST(Expr, DivisionAddsNoPole) {
  const Expr quotient = read("1/(1 + x^(1/2))");
  EXPECT_EQ(quotient.substitute(Symbol::variable("x"), 1), read("1/2"));
}

TEST(Expr, RefusesWhatIsNotReal) {
  for (const char *text : {"1/(2^(1/2) - 2/2^(1/2))", "(-1)^(1/2)", "log(0)", "asin(2)"})
    EXPECT_THROW(read(text), DomainError) << text;
  EXPECT_THROW(read("10^(10^12)"), Undecided);
}

TEST(Expr, FindsRealRoots) {
  // (x - 1)^2 * (x^2 - 2) * (x^2 + 1)
  const std::vector<Expr> expected{read("-2^(1/2)"), 1, read("2^(1/2)")};
  EXPECT_EQ(realRoots({-2, 4, -3, 2, 0, -2, 1}), expected);
  EXPECT_NEAR(approximate(root({-1, -1, 0, 0, 0, 1}, 1)), 1.1673039782614187, 1e-15);
}

TEST(Print, AvoidsWhatWebHydLaMisreads) {
  EXPECT_EQ(toString(read("-t^2"), Syntax::Hydat), "(-1)*t^2");
  EXPECT_EQ(toString(read("exp(-t/4)*sin(t)"), Syntax::Hydat), "Sin[t]*E^((-1)*t/4)");
  EXPECT_EQ(normal("128^(1/2)"), "8*2^(1/2)");
  EXPECT_EQ(toString(parseFormula("0 > 2*y - 2*x - 4 & y'- != 0")), "x > y - 2 & y'- != 0");
}

/// A random expression in x with its value at one point, computed in doubles.
struct Sample {
  Expr exact;
  double value;
};

Sample randomSample(std::mt19937 &random, int depth, double x) {
  const int small = static_cast<int>(random() % 7) - 3;
  if (depth == 0)
    return random() % 2 == 0 ? Sample{Symbol::variable("x"), x} : Sample{small, 1.0 * small};
  const Sample a = randomSample(random, depth - 1, x);
  const Sample b = randomSample(random, depth - 1, x);
  const Sample positive{b.exact * b.exact + 2, b.value * b.value + 2};
  switch (random() % 8) {
  case 0:
    return {a.exact - b.exact, a.value - b.value};
  case 1:
    return {a.exact * b.exact, a.value * b.value};
  case 2:
    return {a.exact / positive.exact, a.value / positive.value};
  case 3:
    return {a.exact + sqrt(positive.exact), a.value + std::sqrt(positive.value)};
  case 4:
    return {a.exact + log(positive.exact), a.value + std::log(positive.value)};
  case 5:
    return {exp(a.exact / 4), std::exp(a.value / 4)};
  case 6:
    return {sin(a.exact) + cos(b.exact), std::sin(a.value) + std::cos(b.value)};
  default:
    return {atan(a.exact), std::atan(a.value)};
  }
}

TEST(Expr, AgreesWithFloatingPoint) {
  const Symbol x = Symbol::variable("x");
  for (unsigned seed = 0; seed < 150; ++seed) {
    const auto at = [&](double point) {
      std::mt19937 random(seed);
      return randomSample(random, 3, point);
    };
    const Sample sample = at(0.75);
    const auto valueOf = [&](const Expr &value) {
      return approximate(value.substitute(x, Rational(3, 4)));
    };
    const double scale = 1 + std::fabs(sample.value);
    EXPECT_NEAR(valueOf(sample.exact), sample.value, 1e-9 * scale) << seed;
    const double slope = (at(0.75 + 1e-6).value - at(0.75 - 1e-6).value) / 2e-6;
    EXPECT_NEAR(valueOf(sample.exact.derivative(x)), slope, 1e-5 * (scale + std::fabs(slope)));
    for (const Syntax syntax : {Syntax::HydLa, Syntax::Hydat})
      EXPECT_NEAR(valueOf(read(toString(sample.exact, syntax))), sample.value, 1e-9 * scale);
  }
}

} // namespace
} // namespace hydlac::algebra
