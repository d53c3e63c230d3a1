#include "algebra/logic/domain.h"
#include "algebra/logic/region.h"
#include "algebra/number/numeric.h"
#include "algebra/solve/decision.h"
#include "algebra/stop.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

#include <random>

namespace hydlac::algebra {
namespace {

Region regionOf(const std::string &text) { return Region().restrictedTo(parseFormula(text)); }

std::vector<Symbol> symbolsOf(const std::string &letters) {
  std::vector<Symbol> symbols;
  for (const char letter : letters)
    symbols.push_back(Symbol::variable(std::string(1, letter)));
  return symbols;
}

/// The intervals of a set in x, with ends to six digits.
std::string intervalsOf(const Region &region) {
  std::string text;
  for (const Cell &cell : region.cells(symbolsOf("x"))) {
    const auto &[symbol, lower, upper] = cell[0];
    text += lower ? (lower->closed ? "[" : "(") + toDecimal(lower->value, 6) : "(";
    text += upper ? "," + toDecimal(upper->value, 6) + (upper->closed ? "]" : ")") : ",)";
  }
  return text;
}
std::string intervalsOf(const std::string &text) { return intervalsOf(regionOf(text)); }

Truth ask(const std::string &text, unsigned effort = 100) {
  return satisfiable(parseFormula(text), effort);
}

TEST(OneParameter, TellsOpenEndsFromClosedOnes) {
  EXPECT_EQ(intervalsOf("x^2 < 2 & x >= 0"), "[0,1.41421)");
  EXPECT_EQ(intervalsOf("(x - 1)^2 <= 0"), "[1,1]");
  EXPECT_EQ(intervalsOf("(x - 1)^2 > 0"), "(,1)(1,)");
  EXPECT_EQ(intervalsOf("x^5 - x - 1 >= 0"), "[1.1673,)");
  EXPECT_EQ(intervalsOf("x <= 1 | x > 1 & x < 2"), "(,2)");
}

TEST(OneParameter, RespectsDomainsAndIgnoresConjugates) {
  EXPECT_EQ(intervalsOf("sqrt(x) < 2"), "[0,4)");
  EXPECT_EQ(intervalsOf("sqrt(x) = x - 2"), "[4,4]");
  EXPECT_EQ(intervalsOf("1 / x >= 1"), "(0,1]");
  EXPECT_EQ(intervalsOf("abs(x) = x"), "[0,)");
  EXPECT_EQ(intervalsOf("sqrt(1 + sqrt(x)) > 2"), "(9,)");
  EXPECT_EQ(intervalsOf("x * sqrt(25 - x^2) >= 12"), "[3,4]");
}

TEST(OneParameter, InvertsFunctions) {
  EXPECT_EQ(intervalsOf("exp(x) < 5"), "(,1.60944)");
  EXPECT_EQ(intervalsOf("exp(2 * x) - 3 * exp(x) + 2 <= 0"), "[0,0.693147]");
  EXPECT_EQ(intervalsOf("log(x) <= 1"), "(0,2.71828]");
  EXPECT_EQ(intervalsOf("log(x + 1) - log(x) > log(3)"), "(0,0.5)");
  EXPECT_EQ(intervalsOf("0 < x < 7 & sin(x) >= 1/2"), "[0.523599,2.61799][6.80678,7)");
  EXPECT_EQ(intervalsOf("0 < x < 3 & sin(x) > cos(x)"), "(0.785398,3)");
  // The product of the two tangents is 1 where x^2 = 1/6.
  EXPECT_EQ(intervalsOf("atan(2 * x) + atan(3 * x) >= Pi / 2"), "[0.408248,)");
}

TEST(OneParameter, NeedsNoSolver) {
  const size_t before = solverCalls();
  const auto [inside, outside] = regionOf("1 < x < 9").split(parseFormula("x^3 > 8"));
  EXPECT_EQ(intervalsOf(inside.value()), "(2,9)");
  EXPECT_EQ(intervalsOf(outside.value()), "(1,2]");
  EXPECT_EQ(intervalsOf(inside.value().unitedWith(outside.value())), "(1,9)");
  EXPECT_EQ(solverCalls(), before);
}

TEST(Satisfiability, DecidesLinearProblemsAtNoEffort) {
  EXPECT_EQ(ask("x < y & y < z & z < x", 0), Truth::False);
  EXPECT_EQ(ask("x <= y & y <= z & z <= x & x > 3", 0), Truth::True);
  EXPECT_EQ(ask("x + y = 3 & x - y = 1 & x != 2", 0), Truth::False);
  EXPECT_EQ(ask("(x > y | x > z) & x <= y & y <= z", 0), Truth::False);
}

TEST(Satisfiability, DecidesNonlinearProblems) {
  EXPECT_EQ(ask("x^2 + y^2 < 1 & x * y > 1/2"), Truth::False);
  EXPECT_EQ(ask("x^2 + y^2 <= 1 & x^2 * y^2 >= 1/4"), Truth::True);
  EXPECT_EQ(ask("y = sqrt(x) & y^2 + 1 < 1 + x^2 & x < 0"), Truth::False);
  EXPECT_EQ(ask("x^2 + y^2 < log(2) & x^2 * y^2 >= log(2)^2 / 4"), Truth::False);
  EXPECT_EQ(ask("0 < x < 3 & x + exp(x) > 5 & x + exp(x) < 5.001"), Truth::True);
  EXPECT_EQ(ask("0 < x < 3 & x + exp(x) > 5 & x + exp(x) < 4.9"), Truth::False);
}

TEST(Satisfiability, StopsOnRequest) {
  requestStop(Stopped::Cause::Timeout);
  EXPECT_THROW(ask("x^2 + y^2 < 1 & x^3 * y^3 > 1/9"), Stopped);
  clearStopRequest();
}

TEST(Regions, StayShortUnderRepeatedRestriction) {
  Region region = regionOf("0 < x < 1 & 0 < y < 1");
  for (int step = 1; step <= 100; ++step)
    region = region.split(parseFormula("x + " + std::to_string(step) + " * y < 1")).first.value();
  EXPECT_LE(region.formula().conjuncts().size(), 10U);
}

TEST(Regions, ComplementHoldsWhereAConditionHasNoValue) {
  const Region rest = regionOf("-1 < x < 1 & y = 0").without(regionOf("sqrt(x + y) >= 0"));
  EXPECT_EQ(intervalsOf(rest), "(-1,0)");
}

TEST(Cells, MergesNeighbours) {
  EXPECT_EQ(regionOf("x^2 + y^2 <= 1").cells(symbolsOf("xy")).size(), 1U);
  EXPECT_EQ(regionOf("x^2 + y^2 + z^2 < 1").cells(symbolsOf("xyz")).size(), 1U);
  const Region square = regionOf("0 <= x <= 1 & 0 <= y <= 1");
  const auto [below, above] = square.split(parseFormula("y < x^2"));
  EXPECT_EQ(below.value().unitedWith(above.value()).cells(symbolsOf("xy")).size(), 1U);
}

TEST(Cells, ProjectsOtherSymbolsAway) {
  EXPECT_EQ(intervalsOf("x^2 + y^2 <= 4 & y > 1"), "(-1.73205,1.73205)");
  EXPECT_EQ(intervalsOf("x * y = 1 & y^2 <= 4"), "(,-0.5][0.5,)");
}

TEST(Cells, SolvesForAParameterInsideAnExponential) {
  const auto cells = regionOf("1 < x < 2 & y > 0 & x * exp(-y / 2) > 1").cells(symbolsOf("xy"));
  ASSERT_EQ(cells.size(), 1U);
  const Expr top = cells[0][1].upper.value().value;
  EXPECT_EQ(toDecimal(top.substitute(Symbol::variable("x"), Rational(3, 2)), 6), "0.81093");
}

TEST(Cells, ProvesAZeroOverNestedRoots) {
  // If y^3 + x * y = 1, then z = 2 * y has z^3 + 4 * x * z = 8.
  const Expr x = root({-1, -1, 0, 0, 0, 1}, 1);
  const Expr y = root({-1, x, 0, 1}, 1);
  const Expr doubled = root({-8, x * 4, 0, 1}, 1);
  EXPECT_EQ(sign(y * 2 - doubled), 0);
}

TEST(Cells, SampleIsSimpleAndInside) {
  const auto point = regionOf("x = 0 & y = 0 | 2 < x < 4 & x < y < 5").sample(symbolsOf("xy"));
  EXPECT_EQ(point.value()[0].second, Expr(3));
  EXPECT_EQ(point.value()[1].second, Expr(4));
  EXPECT_FALSE(regionOf("x^2 + y^2 < 0").sample(symbolsOf("xy")));
}

class RandomFormulas {
public:
  explicit RandomFormulas(std::vector<Symbol> symbols) : symbols_(std::move(symbols)) {}

  Formula next() {
    const Formula pair = pick(2) == 0 ? comparison() && comparison() : comparison() || comparison();
    return symbols_.size() > 2 ? pair : pair && comparison();
  }

  /// On a coarse grid, so that many lie on boundaries.
  Point point() {
    Point point;
    for (const Symbol symbol : symbols_)
      point.emplace_back(symbol, Rational(pick(13) - 6, 2));
    return point;
  }

private:
  long pick(unsigned count) { return static_cast<long>(engine_() % count); }
  Expr symbol() { return symbols_[engine_() % symbols_.size()]; }
  Expr line() { return symbol() * (pick(5) - 2) + (pick(5) - 2); }

  Formula comparison() {
    Expr value = line() + line();
    const long shape = pick(5);
    if (shape < 2)
      value += line() * line();
    else if (shape == 2)
      value += sqrt(symbol() + pick(3));
    return Formula::compare(value, static_cast<Relation>(pick(6) + 1));
  }

  std::vector<Symbol> symbols_;
  std::mt19937 engine_{20'240'601};
};

TEST(Cells, AgreeWithTheFormulaAtRandomPointsAndWithZ3) {
  for (const std::string letters : {"x", "xy", "xyz"}) {
    RandomFormulas random(symbolsOf(letters));
    for (int round = 0; round < 60; ++round) {
      const Formula formula = random.next();
      SCOPED_TRACE(toString(formula));
      const auto cells = Region().restrictedTo(formula).cells(symbolsOf(letters));
      const Truth expected = cells.empty() ? Truth::False : Truth::True;
      ASSERT_EQ(decideByZ3(formula, 100).answer, expected);
      ASSERT_EQ(satisfiable(formula), expected);
      for (int count = 0; count < 40; ++count) {
        const Point point = random.point();
        const auto hits = std::count_if(cells.begin(), cells.end(), [&](const Cell &cell) {
          return holdsAt(formulaOf(cell), point);
        });
        ASSERT_EQ(hits, holdsAt(formula, point) ? 1 : 0);
      }
    }
  }
}

} // namespace
} // namespace hydlac::algebra
