#include "algebra/logic/domain.h"
#include "ir/program/walk.h"
#include "reading.h"

namespace hydlac::frontend {
namespace {

using algebra::Formula;
using algebra::Rational;
using algebra::Symbol;

constexpr std::string_view definitions = "Same(r) <=> r = r. Rate(r) <=> 0*r' = 0. "
                                         "Before(r) <=> r- = r-. Xs := {1/x, x}. ";

algebra::Point pointAt(const Rational &x) {
  const Symbol symbol = Symbol::variable("x");
  return {{symbol, x}, {symbol.leftLimit(), x}, {symbol.withOrder(1), 1}};
}

bool holds(const Formula &formula, const Rational &x) {
  return algebra::holdsAt(algebra::guarded(formula), pointAt(x));
}

Formula relationsOf(const std::string &constraint) {
  Reading reading(std::string(definitions) + constraint + ".");
  Formula all;
  ir::forEachConstraint(
      reading.lowered().modules.at(0).body,
      [&](const ir::Constraint &part, ir::Placement) { all = all && part.formula; });
  return all;
}

Formula guardOf(const std::string &guard) {
  Reading reading(std::string(definitions) + "(" + guard + ") => y = 1.");
  return reading.lowered().modules.at(0).body.formula;
}

/// An identity, a value of x at which it holds, and one at which a part of it has no value.
struct Identity {
  std::string text;
  Rational inside;
  Rational outside;
};

std::vector<Identity> identities() {
  return {{"sqrt(x)^2 = x", 0, -1},
          {"x/x = 1", -2, 0},
          {"0*log(x) = 0", 3, 0},
          {"0*log(x) = 0", 3, -1},
          {"exp(log(x)) = x", 3, 0},
          {"sqrt(x) - sqrt(x) = 0", 0, -1},
          {"sqrt(-x) = sqrt(-x)", -1, 1},
          {"1/(1/x) = x", 2, 0},
          {"tan(Pi*x)*cos(Pi*x) = sin(Pi*x)", 1, Rational(1, 2)},
          {"(x^2 - 1)/(x - 1) = x + 1", -1, 1},
          {"sin(asin(x)) = x", 1, 2},
          {"cos(acos(x)) = x", -1, -2},
          {"log(x, x) = 1", 2, 1},
          {"mod(x, x) = 0", 2, 0},
          {"x^-1*x = 1", 2, 0},
          {"pow(x, 1/3)^3 = x", 8, -8},
          {"sqrt(x)^0 = 1", 0, -1},
          {"0*x^x = 0", -2, Rational(-1, 2)},
          {"0*(-1)^x = 0", 3, Rational(1, 2)},
          {"abs(sqrt(x)*sqrt(x - 1)) >= 0", 1, -1},
          {"1/x < Infinity", 1, 0},
          {"mul(Xs) = 1", 2, 0},
          {"sum({1/x, -1/x}) = 0", 2, 0},
          {"Same(sqrt(x))", 0, -1},
          {"Before(sqrt(x))", 0, -1},
          // The derivative of sqrt(x) is x'/(2 sqrt(x)), which has no value at 0.
          {"Rate(sqrt(x))", 1, 0}};
}

TEST(SideConditions, BindARelation) {
  for (const auto &[text, inside, outside] : identities()) {
    EXPECT_TRUE(holds(relationsOf(text), inside)) << text;
    EXPECT_FALSE(holds(relationsOf(text), outside)) << text;
  }
}

TEST(SideConditions, LeaveAGuardAndItsNegationFalse) {
  std::vector<Identity> guards = identities();
  guards.push_back({"sqrt(x) < 1 | sqrt(x) >= 1", 1, -1});
  guards.push_back({"!(1 < 1/x < 1)", 1, 0});
  for (const auto &[text, inside, outside] : guards) {
    const Formula negation = guardOf("!(" + text + ")");
    EXPECT_TRUE(holds(guardOf(text), inside)) << text;
    EXPECT_FALSE(holds(negation, inside)) << text;
    EXPECT_FALSE(holds(guardOf(text), outside)) << text;
    EXPECT_FALSE(holds(negation, outside)) << text;
  }
}

TEST(SideConditions, AreCarriedOnlyWhenLost) {
  for (const std::string text :
       {"y = sqrt(x)", "y = log(x)/x", "y = 1/sqrt(x)^3", "y = (1 + x^2)/(1 + x^2)",
        "y = max(x, z) + min(x, z)", "y = sqrt((x - z)^2)^2", "y = tan(x)", "y = x^z"})
    EXPECT_EQ(relationsOf(text).kind(), Formula::Kind::Compare) << text;
}

TEST(SideConditions, TellModulesApart) {
  Reading reading("F(r) <=> y = r. F(sqrt(x)^2), F(x).");
  EXPECT_EQ(reading.lowered().modules.size(), 2U);
}

TEST(Sign, LeavesItsNameToTheProgram) {
  EXPECT_EQ(meaning("sign(a) <=> a = sign(-3) + Sign(0). sign(sign)."), meaning("sign = -1."));
}

} // namespace
} // namespace hydlac::frontend
