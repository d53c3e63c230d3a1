#include "semantics/local_truth.h"

#include "support.h"

namespace hydlac::test {
namespace {

using namespace algebra;
using namespace semantics;

Bindings falling() { return {{"y", "v"}, {"v", "-10"}}; }

Truth afterTimeZero(const char *condition, Decider &decider, Asking asking = Asking::Sign) {
  return truthJustAfter(inElapsed(parseFormula(condition)), 0, decider, asking);
}

TEST(LocalTruth, LooksBothWaysFromAnApex) {
  StateDecider apex({{"y", "0"}, {"v", "0"}});
  const Formula rising = parseFormula("y < 0 & v > 0");
  EXPECT_TRUE(apex.holds(justBefore(rising, falling()).holds));
  EXPECT_FALSE(apex.holds(justAfter(rising, falling()).holds));
  EXPECT_TRUE(apex.holds(justAfter(parseFormula("y >= 0 | v < 0"), falling()).holds));
  EXPECT_TRUE(justAfter(rising, falling()).unsettled.isFalse());
}

TEST(LocalTruth, KeepsAnEquationThatTheFlowConserves) {
  const LocalTruth energy = justAfter(parseFormula("v^2 + 20*y = 100"), falling());
  EXPECT_EQ(energy.holds, parseFormula("v^2 + 20*y = 100"));
  EXPECT_TRUE(energy.unsettled.isFalse());
}

TEST(LocalTruth, IsUnsettledOnlyWhereAnUnknownRateMatters) {
  const auto isUnsettled = [](const char *condition, const char *u, const char *y) {
    return StateDecider({{"u", u}, {"y", y}, {"v", "1"}})
        .holds(justAfter(parseFormula(condition), falling()).unsettled);
  };
  EXPECT_TRUE(isUnsettled("u > 0 & y > 0", "0", "0"));
  EXPECT_FALSE(isUnsettled("u > 0 & y > 0", "0", "-1"));
  EXPECT_FALSE(isUnsettled("u > 0 & y > 0", "1", "0"));
  EXPECT_TRUE(isUnsettled("(u > 0 | y > 0) & v > 0", "0", "-1"));
  EXPECT_FALSE(isUnsettled("(u > 0 | y > 0) & v > 0", "0", "0"));
}

TEST(LocalTruth, ReadsClosedForms) {
  StateDecider decider;
  EXPECT_EQ(afterTimeZero("cos(s) < 1 & s > sin(s)", decider), Truth::True);
  EXPECT_EQ(afterTimeZero("cos(s) >= 1 | s = 0", decider), Truth::False);
  EXPECT_FALSE(holdsJustAfter(inElapsed(parseFormula("s*(2 - s) >= 0")), 2, decider));
}

TEST(LocalTruth, IsUnknownWhereTheChainTellsNothing) {
  StateDecider decider;
  EXPECT_EQ(afterTimeZero("s^40 = 0", decider), Truth::Unknown);
  EXPECT_EQ(afterTimeZero("s^40 > 0 & s < 0", decider), Truth::False);
  EXPECT_THROW(holdsJustAfter(inElapsed(parseFormula("s^40 <= 0")), 0, decider), Undecided);
}

TEST(LocalTruth, AsksForNoSignThatAnEquationDoesNotNeed) {
  StateDecider decider({{"a", "-1"}});
  EXPECT_EQ(afterTimeZero("a + s = 0", decider, Asking::WhetherZero), Truth::False);
  EXPECT_EQ(decider.questions, std::vector{parseFormula("a != 0")});
  EXPECT_EQ(afterTimeZero("a + s < 0", decider, Asking::WhetherZero), Truth::True);
}

TEST(Triggers, TakeOneEquationOfAFalseConjunction) {
  const auto never = [](const Expr &) { return false; };
  const auto always = [](const Expr &) { return true; };
  const Formula guard = parseFormula("x > 0 & y = 0");
  const std::vector both{parseExpr("x"), parseExpr("y")};
  EXPECT_EQ(triggersOf(guard, false, never), std::vector{parseExpr("y")});
  EXPECT_EQ(triggersOf(guard, false, always), both);
  EXPECT_EQ(triggersOf(guard, true, never), both);
}

} // namespace
} // namespace hydlac::test
