#include "algebra/number/numeric.h"
#include "algebra/series/infinitesimals.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

namespace hydlac::algebra {
namespace {

/// `e` is the infinitesimal. As a branch, it takes the side `side_`.
class InfinitesimalsTest : public testing::Test, public Branch {
protected:
  bool holds(const Formula &question) override {
    return question.evaluate(
        [&](const Expr &difference) { return sign(difference.substitute(e_, side_)); });
  }
  bool assume(const Formula &condition) override { return holds(condition); }
  [[nodiscard]] const Region &region() const override { return side_ > 0 ? above_ : below_; }
  void expectSeries(const Expr &value, long order, const std::string &series) {
    EXPECT_EQ(toString(field_.truncated(value, order, *this)), toString(parseExpr(series)));
  }
  void expectSeries(const char *value, long order, const std::string &series) {
    expectSeries(parseExpr(value), order, series);
  }
  Formula eventually(const char *question) {
    return field_.eventually(parseFormula(question), *this);
  }

  Symbol e_ = Symbol::variable("e");
  Infinitesimals field_{{e_}, 1};
  Region above_ = Region().restrictedTo(parseFormula("e > 0"));
  Region below_ = Region().restrictedTo(parseFormula("e < 0"));
  int side_ = 1;
};

TEST_F(InfinitesimalsTest, ExpandsFunctions) {
  expectSeries("sqrt(4 + e)", 2, "2 + e/4 - e^2/64");
  expectSeries("1/(e - e^2)", 1, "1/e + 1 + e");
  expectSeries("(1 - exp(-e))/e", 2, "1 - e/2 + e^2/6");
  expectSeries("sqrt(e + e^2)", 2, "e^(1/2) + e^(3/2)/2");
  expectSeries("log(2 + e)", 1, "log(2) + e/2");
  expectSeries("atan(1/e)", 3, "Pi/2 - e + e^3/3");
  expectSeries("asin(1 - e^2/2)", 1, "Pi/2 - e");
  expectSeries("1 - exp(-1/e)", 3, "1");
  expectSeries(root({parseExpr("-2 - e"), 1, 0, 1}, 1), 2, "1 + e/4 - 3*e^2/64");
  EXPECT_THROW(field_.truncated(parseExpr("sin(1/e)"), 1, *this), Undecided);
}

TEST_F(InfinitesimalsTest, RanksLogarithmsAndExponentialsAmongThePowers) {
  expectSeries("log(e + e^2)", 1, "log(e) + e");
  expectSeries("exp((1 + e)*log(e))", 2, "e + e^2*log(e)");
  EXPECT_TRUE(eventually("1000*e < -e*log(e) < sqrt(e)").isTrue());
  EXPECT_TRUE(eventually("0 < exp(-1/e) < e^9").isTrue());
  EXPECT_TRUE(eventually("-e*exp(-1/e) < 0").isTrue());
  EXPECT_EQ(field_.limit(parseExpr("log(e) + 5"), *this).infinity, -1);
  EXPECT_EQ(field_.limit(parseExpr("log(e^3)/log(2*e)"), *this).value, Expr(3));
}

TEST_F(InfinitesimalsTest, FindsTheTermsThatCancellationHides) {
  expectSeries("(sin(e) - e)/e^5", 0, "-1/(6*e^2) + 1/120");
  expectSeries("e^4/(cos(e) - 1 + e^2/2)", 2, "24 + 4*e^2/5");
  EXPECT_TRUE(eventually("sin(e) - e + e^3/6 > 0").isTrue());
  EXPECT_TRUE(eventually("e^40 = 0").isFalse());
}

TEST_F(InfinitesimalsTest, KeepsTheSidesApart) {
  const Expr size = field_.shortened(parseExpr("sqrt(e^2 + e^3)"));
  expectSeries(size, 2, "e + e^2/2");
  side_ = -1;
  expectSeries(size, 2, "-e - e^2/2");
  EXPECT_TRUE(eventually("1/e < -1000").isTrue());
}

TEST_F(InfinitesimalsTest, LeavesOtherParametersToTheQuestion) {
  EXPECT_EQ(toString(eventually("p + e > 0")), toString(parseFormula("p >= 0")));
  EXPECT_EQ(toString(eventually("p - e >= 0")), toString(parseFormula("p > 0")));
}

TEST_F(InfinitesimalsTest, ReusesASeriesOnlyInItsOwnCase) {
  const Expr value = field_.shortened(parseExpr("e/(p + e)"));
  std::vector<std::string> series;
  forEachBranch(above_, [&](Branch &branch) {
    series.push_back(toString(field_.truncated(value, 1, branch)));
    EXPECT_EQ(toString(field_.truncated(value, 1, branch)), series.back());
  });
  EXPECT_EQ(series, (std::vector<std::string>{"1", "e/p"}));
}

TEST_F(InfinitesimalsTest, ProvesZerosThroughNames) {
  Expr x = parseExpr("(1 - e^2)/(1 + e^2)");
  Expr y = parseExpr("2*e/(1 + e^2)");
  const Expr cosine = field_.shortened(cos(e_));
  const Expr sine = field_.shortened(sin(e_));
  for (int turn = 0; turn < 200; ++turn) {
    const Expr turned = field_.shortened(x * cosine - y * sine);
    y = field_.shortened(x * sine + y * cosine);
    x = turned;
    ASSERT_TRUE(
        field_.eventually(Formula::compare(x * x + y * y - 1, Relation::Equal), *this).isTrue());
  }
  expectSeries(y, 1, "202*e");
}

} // namespace
} // namespace hydlac::algebra
