#include "semantics/level_search.h"

#include "support.h"

#include <bit>
#include <random>

namespace hydlac::test {
namespace {

using namespace algebra;
using namespace semantics;

constexpr auto noneAlike = [](size_t) { return false; };

std::vector<Rational> firstNumbers(long count) {
  std::vector<Rational> levels;
  levels.reserve(static_cast<size_t>(count));
  for (long level = 0; level < count; ++level)
    levels.emplace_back(level);
  return levels;
}

std::vector<Formula> parseAll(std::initializer_list<const char *> texts) {
  std::vector<Formula> formulas;
  for (const char *text : texts)
    formulas.push_back(parseFormula(text));
  return formulas;
}

void expectAsInAScan(const std::vector<Rational> &levels, const Rational &value) {
  size_t below = 0;
  while (below < levels.size() && levels[below] < value)
    ++below;
  const bool isOn = below < levels.size() && levels[below] == value;
  const size_t nextUp = isOn ? below + 1 : below;
  const auto stands = [&](Relation relation, const Rational &level) {
    return admits(relation, (value - level).sign());
  };

  EXPECT_EQ(levelsPassed(levels, Relation::Greater, stands), below);
  EXPECT_EQ(positionAmong(levels, stands, noneAlike),
            isOn ? LevelPosition::on(below) : LevelPosition::below(below));
  for (const size_t scanned : {1U, 2U, 4U})
    EXPECT_EQ(levelOf(levels, scanned, stands), isOn ? std::optional(below) : std::nullopt);
  for (const LevelRange range : {levelsAround(levels, stands), levelsBeside(levels, below)}) {
    EXPECT_LE(range.first, std::max<size_t>(below, 1) - 1);
    EXPECT_GE(range.last, std::min(nextUp + 1, levels.size()));
    EXPECT_LE(range.last, std::min(range.first + 3, levels.size()));
  }
}

TEST(LevelSearch, AgreesWithALinearScan) {
  std::mt19937 random(11);
  for (size_t count = 0; count < 40; ++count) {
    std::vector<Rational> levels;
    long top = 0;
    while (levels.size() < count)
      levels.emplace_back(top += 1 + static_cast<long>(random() % 3), 3);
    for (long sixths = -1; sixths <= 2 * top + 1; ++sixths) {
      SCOPED_TRACE(testing::Message() << count << " levels, value " << sixths << "/6");
      expectAsInAScan(levels, Rational(sixths, 6));
    }
  }
}

TEST(LevelSearch, AsksFewQuestions) {
  const std::vector<Rational> levels = firstNumbers(10'000);
  const Expr x = parseExpr("x");
  StateDecider decider({{"x", "7777"}});
  EXPECT_EQ(positionAmong(levels, comparing(x, decider), noneAlike), LevelPosition::on(7777));
  EXPECT_LE(decider.questions.size(), std::bit_width(levels.size()) + 1);
}

TEST(LevelSearch, DoesNotAskAboutALevelThatIsAlike) {
  const Expr x = parseExpr("x");
  StateDecider decider({{"x", "1"}});
  EXPECT_EQ(positionAmong(firstNumbers(5), comparing(x, decider), [](size_t) { return true; }),
            LevelPosition::above(1));
  EXPECT_EQ(decider.questions, parseAll({"x >= 2", "x >= 1"}));
}

TEST(LevelSearch, HalvesAndThenAsksForEquations) {
  const Expr x = parseExpr("x");
  StateDecider decider({{"x", "7"}});
  EXPECT_EQ(levelOf(firstNumbers(9), 4, comparing(x, decider)), 7U);
  EXPECT_EQ(decider.questions, parseAll({"x < 4", "x < 6", "x = 6", "x = 7"}));
}

TEST(LevelSearch, OrdersPositionsAsTheirValues) {
  EXPECT_LT(LevelPosition::below(3), LevelPosition::on(3));
  EXPECT_LT(LevelPosition::on(3), LevelPosition::above(3));
  EXPECT_EQ(LevelPosition::above(3), LevelPosition::below(4));
  EXPECT_LT(LevelPosition::above(10'000), LevelPosition::highest());
  EXPECT_EQ(LevelPosition::above(3).level(), std::nullopt);
}

} // namespace
} // namespace hydlac::test
