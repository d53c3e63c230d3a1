#include "automata.h"
#include "passes/urgency/cover.h"

#include <gtest/gtest.h>

#include <random>

namespace hydlac {
namespace {

using namespace support;
using algebra::Relation;
using ir::Formula;
using Texts = std::vector<std::string>;

Texts piecesOf(std::string_view condition, std::string_view context = "true") {
  Texts texts;
  for (const Formula &piece :
       passes::coverOf(formula(condition), formula(context)).value_or(std::vector<Formula>()))
    texts.push_back(toString(piece));
  return texts;
}

TEST(Cover, JoinsNeighboursAndKeepsAHole) {
  EXPECT_EQ(piecesOf("0 <= x < 1 | 1 <= x < 2"), Texts{"x >= 0 & x < 2"});
  EXPECT_EQ(piecesOf("0 <= x < 1 | 1 < x < 2"), (Texts{"x >= 0 & x < 1", "x > 1 & x < 2"}));
}

TEST(Cover, DropsAPieceThatTwoOthersCover) {
  EXPECT_EQ(piecesOf("(x > 0 & y > 0) | (x <= 0 & z > 0) | (y > 0 & z > 0)").size(), 2U);
}

TEST(Cover, WritesAPointAtTheEndOfTheContextAsAnEquation) {
  EXPECT_EQ(piecesOf("x >= 4 & (y > 0 | y > 1)", "x <= 4"), Texts{"x = 4 & y > 0"});
}

TEST(Cover, GivesUpOnManyPieces) {
  Formula condition;
  for (const char *name : {"a", "b", "c", "d", "e", "f", "g"})
    condition = condition && Formula::compare(variable(name), Relation::NotEqual);
  EXPECT_FALSE(passes::coverOf(condition));
}

TEST(Cover, TightensParallelBounds) {
  EXPECT_EQ(passes::tightestOf(formula("x <= 2 & y >= 0 & x <= 1 & x >= 0")),
            formula("x >= 0 & x <= 1 & y >= 0"));
}

/// Over x, y and z, with the levels 0, 2 and 4.
Formula randomCondition(std::mt19937 &random, int depth) {
  if (depth == 0)
    return Formula::compare(variable(std::string(1, "xyz"[random() % 3])),
                            static_cast<Relation>(1 + random() % 6),
                            static_cast<int>(2 * (random() % 3)));
  std::vector<Formula> parts(2 + random() % 2);
  for (Formula &part : parts)
    part = randomCondition(random, depth - 1);
  return depth % 2 == 0 ? Formula::all(parts) : Formula::any(parts);
}

TEST(Cover, AgreesWithTheConditionInEveryCellOfTheContext) {
  std::mt19937 random(1);
  for (int round = 0; round < 60; ++round) {
    const Formula condition = randomCondition(random, 2 + round % 2);
    const Formula context = randomCondition(random, 0);
    const auto pieces = passes::coverOf(condition, context);
    ASSERT_TRUE(pieces);
    const Formula cover = Formula::any(pieces.value_or(std::vector<Formula>()));
    for (int cell = 0; cell < 7 * 7 * 7; ++cell) {
      const std::vector<ir::Assignment> point{{variable("x"), cell % 7 - 1},
                                              {variable("y"), cell / 7 % 7 - 1},
                                              {variable("z"), cell / 49 - 1}};
      ASSERT_EQ(ir::assign(context && cover, point), ir::assign(context && condition, point))
          << toString(condition) << " is not " << toString(cover);
    }
  }
}

TEST(JoinTransitions, JoinsOnlyThoseWithOneEffect) {
  const ir::Symbol x = variable("x");
  const auto guardsWith = [&](int value) {
    const ir::Network network =
        after("join-jumps",
              automatonOf({oneMode({{x, 1}, {variable("k"), 0}},
                                   {jumpOn("x - 4", {{x, 0}}, formula("0 <= k < 1")),
                                    jumpOn("x - 4", {{x, value}}, formula("1 <= k < 2"))})}));
    Texts guards;
    for (const ir::Transition &transition : network.flat().transitions)
      guards.push_back(toString(transition.guard));
    return guards;
  };
  EXPECT_EQ(guardsWith(0), Texts{"x = 4 & k >= 0 & k < 2"});
  EXPECT_EQ(guardsWith(1), (Texts{"x = 4 & k >= 0 & k < 1", "x = 4 & k >= 1 & k < 2"}));
}

} // namespace
} // namespace hydlac
