#include "algebra/logic/domain.h"
#include "algebra/term/functions.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

namespace hydlac::algebra {
namespace {

Point at(const Expr &x, const Expr &n) {
  return {{Symbol::variable("x"), x}, {Symbol::variable("n"), n}};
}

Truth isSatisfiable(std::string_view formula) { return satisfiable(parseFormula(formula)); }

TEST(Sign, FoldsConstantsAndFactors) {
  EXPECT_EQ(parseExpr("sign(3 - Pi)"), -1);
  EXPECT_EQ(parseExpr("sign(0)"), 0);
  EXPECT_EQ(parseExpr("sign(2 - 4*x)"), parseExpr("-sign(x - 1/2)"));
  EXPECT_THROW((void)parseExpr("sign(x)").derivative(Symbol::variable("x")), Undecided);
}

TEST(Sign, IsExactInTheSolvers) {
  EXPECT_EQ(isSatisfiable("sign(x) = 0 & x != 0"), Truth::False);
  EXPECT_EQ(isSatisfiable("sign(x) + sign(n) = 1 & x*n != 0"), Truth::False);
  EXPECT_EQ(isSatisfiable("sign(x) + sign(n) = 1"), Truth::True);
  EXPECT_EQ(isSatisfiable("x*sign(x) < 0"), Truth::False);
}

TEST(Power, HasAValueExactlyOnItsDomain) {
  const Expr power = parseExpr("x^n");
  const Formula domain = Formula::all(domainConditions(power));
  const Rational half(1, 2);
  for (const auto &[x, n, value] : std::vector<std::array<Expr, 3>>{
           {4, half, 2}, {-2, 3, -8}, {-2, -2, Rational(1, 4)}, {0, half, 0}, {0, 0, 1}}) {
    EXPECT_TRUE(holdsAt(domain, at(x, n)));
    EXPECT_EQ(valueAt(power, at(x, n)), value);
  }
  for (const Point &point : {at(-4, half), at(0, -1), at(-1, pi())}) {
    EXPECT_FALSE(holdsAt(domain, point));
    EXPECT_THROW((void)valueAt(power, point), DomainError);
  }
}

TEST(Power, TakesNoRuleThatNeedsAPositiveBase) {
  EXPECT_EQ(valueAt(parseExpr("(x^n)^(1/2)"), at(-3, 2)), 3);
  EXPECT_EQ(valueAt(parseExpr("log(x^n)"), at(-1, 2)), 0);
  EXPECT_EQ(valueAt(parseExpr("x^(n - 1)"), at(0, 2)), 0);
  EXPECT_EQ(valueAt(parseExpr("x^(n + 1/2)"), at(-2, Rational(1, 2))), -2);
}

TEST(Power, ShowsThePoleOfItsDerivative) {
  const Expr slope = parseExpr("x^n").derivative(Symbol::variable("x"));
  EXPECT_EQ(slope.denominator(), parseExpr("x"));
  // 3 x^2 at -2.
  EXPECT_EQ(valueAt(slope, at(-2, 3)), 12);
}

TEST(Power, IsNotTakenToBePositiveByTheSolvers) {
  // (-1)^1 = -1 and 0^1 = 0.
  EXPECT_NE(isSatisfiable("x^n < 0"), Truth::False);
  EXPECT_NE(isSatisfiable("x^n = 0"), Truth::False);
  EXPECT_EQ(isSatisfiable("x^n < 0 & x >= 0"), Truth::False);
  // A negative base needs a whole exponent, and there is none between 1 and 2.
  EXPECT_EQ(isSatisfiable("x^n != 0 & x < 0 & n > 1 & n < 2"), Truth::False);
}

TEST(Power, IsAnExponentialForAPositiveBase) {
  EXPECT_FALSE(hasPower(parseExpr("2^x + exp(x)^n")));
  const Expr x = Symbol::variable("x");
  EXPECT_EQ(
      withPositiveBases(parseExpr("sin(x^n) + n^x"), [&](const Expr &base) { return base == x; }),
      parseExpr("sin(exp(n*log(x))) + n^x"));
}

TEST(Power, IsReadBackAsPrinted) {
  for (const char *text :
       {"(x^n)^2", "-x^n", "1/(x + 1)^(n - 1)", "(-2)^n*x", "x^(n^x)", "sign(x)^n"})
    for (const Syntax syntax : {Syntax::HydLa, Syntax::Hydat})
      EXPECT_EQ(parseExpr(toString(parseExpr(text), syntax)), parseExpr(text)) << text;
}

} // namespace
} // namespace hydlac::algebra
