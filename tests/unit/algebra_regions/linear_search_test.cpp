#include "algebra/logic/assumptions.h"
#include "algebra/logic/squares.h"
#include "algebra/poly/ideal.h"
#include "algebra/solve/decision.h"
#include "algebra/solve/linear_search.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

#include <random>

namespace hydlac::algebra {
namespace {

/// Small coefficients on few symbols, so that forms recur and bounds touch.
class RandomFormulas {
public:
  RandomFormulas(unsigned seed, std::initializer_list<const char *> monomials) : random_(seed) {
    for (const char *monomial : monomials)
      monomials_.push_back(parseExpr(monomial));
  }

  Formula conjunction(int count, int depth) { return Formula::all(parts(count, depth)); }

  Formula formula(int depth) {
    if (depth == 0 || between(0, 2) == 0)
      return comparison();
    std::vector<Formula> own = parts(between(2, 3), depth - 1);
    return depth % 2 == 1 ? Formula::any(std::move(own)) : Formula::all(std::move(own));
  }

private:
  int between(int low, int high) {
    return low + static_cast<int>(random_() % static_cast<unsigned>(high - low + 1));
  }

  std::vector<Formula> parts(int count, int depth) {
    std::vector<Formula> made(static_cast<size_t>(count));
    for (Formula &part : made)
      part = formula(depth);
    return made;
  }

  Formula comparison() {
    Expr difference = between(-1, 1);
    for (int count = between(1, 3); count > 0; --count) {
      const Expr &monomial = monomials_[random_() % monomials_.size()];
      difference += monomial * between(1, 2) * (count == 2 ? -1 : 1);
    }
    return Formula::compare(difference, static_cast<Relation>(between(1, 6)));
  }

  std::mt19937 random_;
  std::vector<Expr> monomials_;
};

Truth byZ3(const Formula &formula) { return decideByZ3(formula, 2).answer; }
Truth linearly(const char *text) { return decideLinearly(parseFormula(text)); }

TEST(LinearSearch, AgreesWithZ3OnLinearFormulas) {
  RandomFormulas random(1, {"x", "y", "z", "w"});
  int counts[2] = {};
  for (int round = 0; round < 600; ++round) {
    const Formula formula = random.conjunction(4 + round % 20, round % 4);
    const Truth expected = byZ3(formula);
    if (expected == Truth::Unknown)
      continue;
    ASSERT_EQ(decideLinearly(formula), expected) << toString(formula);
    ++counts[expected == Truth::True ? 1 : 0];
  }
  EXPECT_GT(std::min(counts[0], counts[1]), 150);
}

TEST(LinearSearch, RefutesNothingThatZ3Solves) {
  RandomFormulas random(2, {"x", "y", "x*y", "x^2", "y^3", "x^(1/2)", "1/y", "x/(y - 1)^2",
                            "2^(1/2)*x", "(1 - y)^(1/2)"});
  int refuted = 0;
  for (int round = 0; round < 500; ++round) {
    const Formula formula = random.conjunction(3 + round % 6, round % 3);
    if (decideLinearly(formula) != Truth::False)
      continue;
    ++refuted;
    ASSERT_NE(byZ3(formula), Truth::True) << toString(formula);
  }
  EXPECT_GT(refuted, 50);
}

TEST(LinearSearch, KeepsStrictBoundsApart) {
  EXPECT_EQ(linearly("x <= y & y <= z & z <= x"), Truth::True);
  EXPECT_EQ(linearly("x <= y & y < z & z <= x"), Truth::False);
  EXPECT_EQ(linearly("x <= y & y <= z & z <= x & x != y"), Truth::False);
}

TEST(LinearSearch, KnowsTheSignsAndRangesOfMonomials) {
  EXPECT_EQ(linearly("x^2 + exp(y) <= 0"), Truth::False);
  EXPECT_EQ(linearly("x*y > 0 & y*z > 0 & x*z < 0"), Truth::False);
  // x*y is at most 2*3, and the sine at most 1.
  EXPECT_EQ(linearly("x >= 1 & x <= 2 & y >= -1 & y <= 3 & x*y + sin(z) > 7"), Truth::False);
  EXPECT_EQ(linearly("x >= 1 & x <= 2 & y >= -1 & y <= 3 & x*y + sin(z) >= 7"), Truth::Unknown);
}

// Each of the first disjunctions is a choice of its own, and only the last few clauses clash.
TEST(LinearSearch, GoesBackPastMoreChoicesThanItHasBitsFor) {
  std::vector<Formula> clauses;
  for (int index = 0; index < 70; ++index) {
    const Expr own = Symbol::variable("a" + std::to_string(index));
    clauses.push_back(Formula::compare(own, Relation::Greater, 1) ||
                      Formula::compare(own, Relation::Less, -1));
  }
  const Formula start = Formula::all(clauses);
  const Formula needsLow = parseFormula("(a69 < 0 | x > 1 | y > 1) & x + y < 1 & x >= 0 & y >= 0");
  EXPECT_EQ(decideLinearly(start && needsLow), Truth::True);
  EXPECT_NE(decideLinearly(start && needsLow && parseFormula("a69 + x > 0")), Truth::True);
}

TEST(Assumptions, AnswerLinearQuestionsAsZ3DoesWithNoAllowance) {
  RandomFormulas random(3, {"a", "b", "c", "d", "e", "f"});
  Refuter refuter(1, 0);
  int refused = 0;
  for (int round = 0; round < 400; ++round) {
    const Formula known = random.conjunction(2 + round % 8, round % 2);
    const Formula question = random.conjunction(2, round % 3);
    const Truth possible = byZ3(known);
    const Truth allowed = byZ3(known && question);
    const size_t calls = solverCalls();
    const Assumptions assumptions = Assumptions(refuter).with(known);
    ASSERT_EQ(truthOf(assumptions.arePossible()), possible) << toString(known);
    if (possible == Truth::True) {
      ASSERT_EQ(truthOf(assumptions.allows(question)), allowed) << toString(known && question);
      refused += allowed == Truth::False ? 1 : 0;
    }
    ASSERT_EQ(solverCalls(), calls);
  }
  EXPECT_GT(refused, 20);
}

TEST(Ideal, FindsCombinationsButNotRoots) {
  const std::vector<Expr> curves{parseExpr("x^2 + y^2 - 1"), parseExpr("x*y - 1")};
  // y^2 times the first, less x*y + 1 times the second.
  EXPECT_TRUE(isInIdeal(parseExpr("y^4 - y^2 + 1"), curves));
  // The curves meet at complex points.
  EXPECT_FALSE(isInIdeal(1, curves));
  // With x = y they say 2*x^2 = 1 and x^2 = 1.
  EXPECT_TRUE(isInIdeal(1, std::vector{curves[0], curves[1], parseExpr("x - y")}));
  EXPECT_FALSE(isInIdeal(parseExpr("x"), std::vector{parseExpr("x^2")}));
  EXPECT_FALSE(isInIdeal(1, std::vector{parseExpr("exp(x) - 2"), parseExpr("exp(-x) - 1/2")}));
}

TEST(Squares, AreZeroOnlyTogether) {
  const Formula atRest = bySquares(parseFormula("(u - v)^2 + 3*w^2 <= 0"));
  EXPECT_EQ(atRest, parseFormula("u = v & w = 0"));
  EXPECT_TRUE(bySquares(parseFormula("u^2 + w^2 < 0")).isFalse());
  for (const char *other : {"u^2 - w^2 = 0", "u^2 + w^2 = 1", "u^2 + 3*u*w + w^2 = 0"})
    EXPECT_EQ(bySquares(parseFormula(other)), parseFormula(other));
}

} // namespace
} // namespace hydlac::algebra
