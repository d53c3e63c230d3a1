#include "algebra/logic/domain.h"
#include "algebra/number/box.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

namespace hydlac::algebra {
namespace {

constexpr long bits = 64;

/// The signs that `operation` takes on the small integers that have the given signs.
SignSet signsByTrial(SignSet a, SignSet b, int (*operation)(int, int)) {
  SignSet signs = SignSet::None;
  for (int x = -2; x <= 2; ++x)
    for (int y = -2; y <= 2; ++y)
      if (isWithin(signSetOf(x), a) && isWithin(signSetOf(y), b))
        signs = signs | signSetOf(operation(x, y));
  return signs;
}

TEST(SignSet, SumsAndProductsHoldEverySignThatOccurs) {
  for (int first = 1; first <= 7; ++first)
    for (int second = 1; second <= 7; ++second) {
      const auto a = static_cast<SignSet>(first);
      const auto b = static_cast<SignSet>(second);
      const SignSet sums = signsByTrial(a, b, [](int x, int y) { return x + y; });
      EXPECT_EQ(a + b, sums == ~SignSet::Zero ? SignSet::Any : sums);
      EXPECT_EQ(a * b, signsByTrial(a, b, [](int x, int y) { return x * y; }));
    }
}

TEST(SignSet, AnIntervalHasEverySignBetweenItsEnds) {
  for (int lower = -1; lower <= 1; ++lower) {
    SignSet signs = SignSet::None;
    for (int upper = lower; upper <= 1; ++upper) {
      signs = signs | signSetOf(upper);
      EXPECT_EQ(signsBetween(lower, upper), signs);
    }
  }
}

TEST(Formula, IsBuiltFromAnySetOfSigns) {
  const Expr value = parseExpr("1 - x");
  EXPECT_TRUE(Formula::hasSign(value, SignSet::Any).isTrue());
  EXPECT_TRUE(Formula::hasSign(value, SignSet::None).isFalse());
  EXPECT_EQ(Formula::hasSign(value, ~SignSet::Negative), parseFormula("x <= 1"));
}

TEST(Formula, KeepsOnlyWhatSignsLeaveOpen) {
  const auto signsOf = [](const Expr &value) {
    return value == parseExpr("x") ? ~SignSet::Negative : SignSet::Any;
  };
  const Formula settled = parseFormula("x >= 0 & (x < 0 | y > 0)").settledBy(signsOf);
  EXPECT_EQ(settled, parseFormula("y > 0"));
  EXPECT_TRUE(settled.dependsOn(Symbol::variable("y")));
  EXPECT_FALSE(settled.dependsOn(Symbol::variable("x")));
  EXPECT_EQ(parseFormula("x > 0").settledBy(signsOf), parseFormula("x > 0"));
}

TEST(Formula, IsUnknownOnlyWhereTheUnknownPartMatters) {
  const auto ofComparison = [](const Formula &comparison) {
    return truthOf(comparison.relation(),
                   comparison.dependsOn(Symbol::variable("x")) ? SignSet::Positive : SignSet::Any);
  };
  EXPECT_EQ(parseFormula("y > 0 | x > 0").truth(ofComparison), Truth::True);
  EXPECT_EQ(parseFormula("y > 0 & x < 0").truth(ofComparison), Truth::False);
  EXPECT_EQ(parseFormula("y > 0 & x > 0").truth(ofComparison), Truth::Unknown);
}

TEST(Formula, DoesNotHoldByAComparisonWithNoValue) {
  const Point origin{{Symbol::variable("x"), 0}};
  EXPECT_FALSE(holdsAt(parseFormula("1/x > 0"), origin));
  EXPECT_FALSE(holdsAt(!parseFormula("1/x > 0"), origin));
  EXPECT_TRUE(holdsAt(parseFormula("1/x > 0 | x < 1"), origin));
}

Box boxOfXAndY() {
  Box box;
  box.add(Symbol::variable("x"), {1, 2});
  box.add(Symbol::variable("y"), {-1, 3});
  return box;
}

TEST(Box, EnclosesEveryValue) {
  const Box box = boxOfXAndY();
  const Bounds product = box.enclose(parseExpr("x*y"), bits).value();
  EXPECT_LE(product.lower, -2);
  EXPECT_GE(product.upper, 6);
  EXPECT_EQ(box.signsOf(parseExpr("x + y + 1"), bits), SignSet::Positive);
  EXPECT_EQ(box.signsOf(parseExpr("x - y"), bits), SignSet::Any);
}

TEST(Box, HasNoBoundsAtAPoleOrForAnotherSymbol) {
  const Box box = boxOfXAndY();
  EXPECT_FALSE(box.enclose(parseExpr("1/y"), bits));
  EXPECT_FALSE(box.enclose(parseExpr("x + z"), bits));
  EXPECT_EQ(box.signsOf(parseExpr("x + z"), bits), SignSet::Any);
}

TEST(Box, HalvesCoverIt) {
  const auto [low, high] = boxOfXAndY().halves(1);
  const auto endsOf = [](const Box &box, size_t side) {
    return std::pair(box.sides()[side].bounds.lower, box.sides()[side].bounds.upper);
  };
  using Ends = std::pair<Rational, Rational>;
  EXPECT_EQ(endsOf(low, 1), Ends(-1, 1));
  EXPECT_EQ(endsOf(high, 1), Ends(1, 3));
  EXPECT_EQ(endsOf(low, 0), Ends(1, 2));
  EXPECT_EQ(endsOf(high, 0), Ends(1, 2));
}

} // namespace
} // namespace hydlac::algebra
