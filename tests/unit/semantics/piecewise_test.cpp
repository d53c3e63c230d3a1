#include "support.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/piecewise.h"
#include "algebra/number/numeric.h"
#include "algebra/term/print.h"
#include "semantics/local_truth.h"

#include <random>

namespace hydlac::test {
namespace {

using namespace algebra;

constexpr Relation relations[] = {Relation::Less,    Relation::Equal,    Relation::LessEqual,
                                  Relation::Greater, Relation::NotEqual, Relation::GreaterEqual};

bool isSmooth(const Formula &formula) {
  bool isAllPolynomial = true;
  formula.forEachComparison([&](const Formula &part) {
    isAllPolynomial = isAllPolynomial && isPolynomial(part.difference());
  });
  return isAllPolynomial;
}

/// Holds the cases and their negation against the term's own value on a grid that has its kinks,
/// steps and poles.
void expectSameTruth(const Expr &term) {
  for (const Relation relation : relations) {
    const Formula cases = byCases(Formula::compare(term, relation));
    for (long x = -4; x <= 4; ++x)
      for (long y = -1; y <= 1; ++y) {
        const Point point{{Symbol::variable("x"), Rational(x, 2)}, {Symbol::variable("y"), y}};
        bool holds = false;
        try {
          holds = admits(relation, sign(valueAt(term, point)));
        } catch (const DomainError &) {
          holds = false;
        }
        ASSERT_EQ(holdsAt(cases, point), holds) << toString(cases) << " at " << x << "/2, " << y;
        ASSERT_EQ(holdsAt(!cases, point), !holds) << toString(cases) << " at " << x << "/2, " << y;
      }
  }
}

TEST(ByCases, GivesPolynomialsForKinksSignsQuotientsAndSquareRoots) {
  for (const char *text :
       {"abs(x) - 1", "x*abs(y) - 1", "abs(abs(x) - 1) - y", "sign(x - 1) + y", "y/x - 2",
        "1/(x*y) + 1", "sqrt(x) - y", "y*sqrt(x + 1) - 1", "sqrt(x) + sqrt(y) - 2", "log(x) - 1",
        "2*floor(x + y) - 3", "floor(x) - 1", "abs(sqrt(x) - 1) - y", "x^(1/3) - 1"}) {
    SCOPED_TRACE(text);
    const Expr term = parseExpr(text);
    EXPECT_TRUE(isSmooth(byCases(Formula::compare(term, Relation::Less))));
    expectSameTruth(term);
  }
}

TEST(ByCases, AgreesWithRandomTerms) {
  std::mt19937 random(12);
  const auto grow = [&](auto &self, int depth) -> Expr {
    if (depth == 0)
      return parseExpr(random() % 2 == 0 ? "x" : "y") + static_cast<long>(random() % 3) - 1;
    const Expr inner = self(self, depth - 1);
    switch (random() % 6) {
    case 0:
      return abs(inner) - self(self, 0);
    case 1:
      return signum(inner) + self(self, 0);
    case 2:
      return self(self, 0) / inner;
    case 3:
      return sqrt(inner) - self(self, 0);
    case 4:
      return floor(inner) - 1;
    default:
      return inner * self(self, 0);
    }
  };
  int tested = 0;
  for (int round = 0; round < 40; ++round) {
    Expr term;
    try {
      term = grow(grow, 2);
    } catch (const DomainError &) {
      continue;
    }
    SCOPED_TRACE(toString(term));
    expectSameTruth(term);
    ++tested;
  }
  EXPECT_GE(tested, 30);
}

TEST(ByCases, ReadsASaturationAsItsThreshold) {
  const Expr x = parseExpr("x");
  const Expr least = (x + 2 - abs(x - 2)) / 2;
  EXPECT_EQ(byCases(Formula::compare(least, Relation::Equal, 2)),
            Formula::compare(x, Relation::GreaterEqual, 2));
}

TEST(Breaks, AreFoundWhereTheSquareHasLostARadicalOrASine) {
  for (const char *text : {"sin(x)", "sin(x) - 1/2", "x - sqrt(2)", "exp(x) - 2", "sqrt(x) - y"}) {
    const Expr inside = parseExpr(text);
    const std::vector<Break> breaks = breaksOf(abs(inside));
    ASSERT_EQ(breaks.size(), 1U) << text;
    const Expr piece = breaks[0].replaceIn(abs(inside), breaks[0].inside);
    EXPECT_TRUE(piece == inside || piece == -inside) << text;
  }
  EXPECT_TRUE(breaksOf(parseExpr("sqrt(x^2 + y^2)")).empty());
}

/// Whether x > 0 surely holds, or may hold, next to x = 0.
std::pair<bool, bool> isPositiveNear(const char *rate, bool isAfter) {
  const Bindings flow{{"x", rate}};
  const Formula positive = Formula::compare(parseExpr("x"), Relation::Greater);
  const semantics::LocalTruth truth =
      isAfter ? semantics::justAfter(positive, flow) : semantics::justBefore(positive, flow);
  return {holdsAt(truth.holds, {}), holdsAt(truth.holds || truth.unsettled, {})};
}

TEST(TruthAtTheBorderOfARoot, KnowsThatALevelDrainsToZeroButDoesNotRiseFromIt) {
  EXPECT_EQ(isPositiveNear("-sqrt(x)", true), std::pair(false, false));
  EXPECT_EQ(isPositiveNear("-sqrt(x)", false), std::pair(false, true));
  // Both x = 0 and x = t^2/4 solve this.
  EXPECT_EQ(isPositiveNear("sqrt(x)", true), std::pair(false, true));
  EXPECT_EQ(isPositiveNear("exp(sqrt(x)) - 1", true), std::pair(false, true));
  EXPECT_EQ(isPositiveNear("1 - sqrt(x)", true), std::pair(true, true));
  EXPECT_EQ(isPositiveNear("abs(x)", true), std::pair(false, false));
}

} // namespace
} // namespace hydlac::test
