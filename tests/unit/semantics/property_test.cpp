#include "semantics/property.h"

#include "support.h"

namespace hydlac::test {
namespace {

using algebra::parseFormula;
using algebra::Symbol;
using semantics::Property;
using semantics::StateValues;

enum class Reading { Holds, Fails, Open };
enum class When { InInterval, AtInstant };

Reading read(const char *condition, const Bindings &values, When when = When::InInterval) {
  const Property property(parseFormula(condition));
  const StateValues state{values, when == When::AtInstant};
  StateDecider decider;
  const bool holds = decider.holds(property.holds(state));
  const bool fails = decider.holds(property.fails(state));
  EXPECT_FALSE(holds && fails) << condition;
  return holds ? Reading::Holds : fails ? Reading::Fails : Reading::Open;
}

TEST(Property, HoldsOrFailsWhereItHasAllValues) {
  EXPECT_EQ(read("x >= 1 & y < x", {{"x", "1"}, {"y", "0"}}), Reading::Holds);
  EXPECT_EQ(read("x > 1 | y > x", {{"x", "1"}, {"y", "0"}}), Reading::Fails);
}

TEST(Property, IsAConditionOnTheSymbolsOfTheState) {
  const Property property(parseFormula("x < 4"));
  const Bindings values{{"x", "2*a"}};
  EXPECT_EQ(property.holds({values}), parseFormula("a < 2"));
  EXPECT_EQ(property.fails({values}), parseFormula("a >= 2"));
}

TEST(Property, PassesOverWhatDoesNotExistAtAnInstant) {
  EXPECT_EQ(read("y'' < 0 & y >= 0", {{"y", "0"}}, When::AtInstant), Reading::Holds);
  EXPECT_EQ(read("y'' > 0 & y >= 0", {{"y", "0"}}, When::AtInstant), Reading::Holds);
  EXPECT_EQ(read("y'' < 0 & y > 0", {{"y", "0"}}, When::AtInstant), Reading::Fails);
}

TEST(Property, IsLeftOpenByAFreeVariable) {
  for (const When when : {When::InInterval, When::AtInstant}) {
    EXPECT_EQ(read("u < 1", {}, when), Reading::Open);
    EXPECT_EQ(read("u < 1 | x = 0", {{"x", "0"}}, when), Reading::Holds);
    EXPECT_EQ(read("u < 1 & x = 1", {{"x", "0"}}, when), Reading::Fails);
  }
}

TEST(Property, SaysHowAFreeVariableCanMakeItFail) {
  const Property property(parseFormula("u < x"));
  const Bindings values{{"x", "3"}};
  EXPECT_EQ(property.failsAndFree({values}).second, Symbol::variable("u"));
  EXPECT_TRUE(property.mayFail({values}).isTrue());
  EXPECT_TRUE(property.isUnrefuted({values}).isTrue());

  const StateValues instant{values, true};
  EXPECT_TRUE(property.mayFail(instant).isTrue());
  const Property ofRate(parseFormula("u' < x"));
  EXPECT_FALSE(ofRate.failsAndFree(instant).second);
  EXPECT_TRUE(ofRate.mayFail(instant).isFalse());
}

TEST(Property, NeitherHoldsNorFailsWithoutARealValue) {
  EXPECT_EQ(read("x^(1/2) < 1", {{"x", "-1"}}), Reading::Open);
  EXPECT_EQ(read("1/x > 0", {{"x", "0"}}, When::AtInstant), Reading::Open);
  EXPECT_EQ(read("x = 0 | 1/x > 0", {{"x", "0"}}), Reading::Holds);
  EXPECT_EQ(read("x^(1/2) < 1", {{"x", "4"}}), Reading::Fails);

  const Property property(parseFormula("log(x) < 1"));
  const Bindings values{{"x", "-1"}};
  EXPECT_FALSE(property.isTotal());
  EXPECT_TRUE(Property(parseFormula("x^2 < 1")).isTotal());
  EXPECT_TRUE(property.failsOrIsUndefined({values}).isTrue());
  EXPECT_THROW((void)property.isUnrefuted({values}), algebra::DomainError);
}

} // namespace
} // namespace hydlac::test
