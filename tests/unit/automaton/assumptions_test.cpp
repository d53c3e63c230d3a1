#include "algebra/logic/region.h"
#include "algebra/logic/simplify.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

#include <random>

namespace hydlac::algebra {
namespace {

class AssumptionsTest : public testing::Test {
protected:
  Assumptions assuming(std::string_view text) { return nothing.with(parseFormula(text)); }

  Refuter refuter{1, 100'000};
  Assumptions nothing{refuter};
};

TEST_F(AssumptionsTest, BoundsAndLinearEquationsNeedNoSolver) {
  const size_t calls = solverCalls();
  const Assumptions known = assuming("a = 2*b & 1 < b <= 3 & b != 2");
  EXPECT_TRUE(known.entails(parseFormula("2 < a <= 6")));
  EXPECT_FALSE(known.allows(parseFormula("a = 4")));
  EXPECT_TRUE(known.allows(parseFormula("a = 6")));
  EXPECT_EQ(known.with(parseFormula("a >= 6")).reduce(parseExpr("a + b")), Expr(9));
  EXPECT_EQ(solverCalls(), calls);
}

TEST_F(AssumptionsTest, ReducesModuloACurvedSurface) {
  const Assumptions onCircle = assuming("a^2 + b^2 = 9");
  EXPECT_EQ(onCircle.reduce(parseExpr("v/(a^2 + b^2)")), parseExpr("v/9"));
}

TEST_F(AssumptionsTest, SimplifiesInContext) {
  const Formula tile = parseFormula("x >= 3 & x < 8 & (x = 3 | x < 4) & y = 0");
  EXPECT_EQ(toString(simplify(tile, assuming("y = 0"))), toString(parseFormula("x >= 3 & x < 4")));
}

/// Small coefficients put many points of the grid on the surfaces.
Formula randomFormula(std::mt19937 &random, int depth) {
  const auto below = [&](int count) { return static_cast<int>(random() % unsigned(count)); };
  if (depth > 0) {
    const Formula a = randomFormula(random, below(depth));
    const Formula b = randomFormula(random, depth - 1);
    return below(3) == 0 ? a || b : a && b;
  }
  static const std::vector<Expr> forms{parseExpr("x"), parseExpr("y"), parseExpr("x - y"),
                                       parseExpr("x^2 + y^2")};
  const Expr &form = forms[size_t(below(4))];
  const auto relation = static_cast<Relation>(1 + below(6));
  return Formula::compare(form, relation, below(5) - 2);
}

TEST_F(AssumptionsTest, NeverContradictsAPointThatMeetsThem) {
  std::mt19937 random(7);
  for (int round = 0; round < 150; ++round) {
    const Formula given = randomFormula(random, 2);
    const Formula question = randomFormula(random, 2);
    const Assumptions known = nothing.with(given);
    const Formula simple = simplify(question, known);
    for (int point = 0; point < 49; ++point) {
      const auto holds = [&](const Formula &formula) {
        return formula
            .substitute(
                [&](Symbol s) { return Expr((s.name() == "x" ? point / 7 : point % 7) - 3); })
            .isTrue();
      };
      if (!holds(given))
        continue;
      SCOPED_TRACE(toString(given) + " and " + toString(question));
      ASSERT_EQ(holds(simple), holds(question));
      ASSERT_TRUE(known.allows(holds(question) ? question : !question));
      ASSERT_TRUE(holds(conjoin(given, question)) == holds(question));
    }
  }
}

} // namespace
} // namespace hydlac::algebra
