#include "algebra/logic/branching.h"
#include "algebra/ode/closed_form.h"
#include "algebra/ode/crossing.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace hydlac::algebra {
namespace {

/// In these tests `x` is the elapsed time and `p` a parameter.
Expr read(const std::string &text) {
  return parseExpr(text)
      .substitute(Symbol::variable("x"), Symbol::elapsed())
      .substitute(Symbol::variable("t"), Symbol::time());
}

/// Answers as for one value of `p`, and counts the questions.
class PointDecider : public Decider {
public:
  explicit PointDecider(const std::string &value = "0") : value_(read(value)) {}
  bool holds(const Formula &question) override {
    ++questions;
    return question.evaluate([&](const Expr &difference) { return sign(fix(difference)); });
  }
  [[nodiscard]] Expr fix(const Expr &value) const {
    return value.substitute(Symbol::variable("p"), value_);
  }
  int questions = 0;

private:
  Expr value_;
};

double valueAt(const Expr &value, double time) {
  return approximate(value, [&](Symbol) { return time; });
}

/// The states are a, b, c and d.
InitialValueProblem problemOf(const std::vector<std::string> &rates,
                              const std::vector<std::string> &start, const std::string &time) {
  InitialValueProblem problem;
  for (size_t i = 0; i < rates.size(); ++i) {
    problem.states.push_back(Symbol::variable(std::string(1, "abcd"[i])));
    problem.rates.push_back(read(rates[i]));
    problem.start.push_back(read(start[i]));
  }
  problem.startTime = read(time);
  return problem;
}

Expr firstState(const std::vector<std::string> &rates, const std::vector<std::string> &start,
                const std::string &p = "0") {
  PointDecider decider(p);
  return solveInClosedForm(problemOf(rates, start, "0"), decider).front();
}

/// Puts the solution back into the equations.
void expectSolved(const InitialValueProblem &problem, const std::string &p = "0") {
  PointDecider decider(p);
  const std::vector<Expr> solution = solveInClosedForm(problem, decider);
  for (size_t i = 0; i < solution.size(); ++i) {
    Expr rate = problem.rates[i].substitute(Symbol::time(), problem.startTime + Symbol::elapsed());
    for (size_t j = 0; j < solution.size(); ++j)
      rate = rate.substitute(problem.states[j], solution[j]);
    const Expr slope = decider.fix(solution[i].derivative(Symbol::elapsed()));
    SCOPED_TRACE(toString(problem.rates[i]) + " gives " + toString(solution[i]));
    EXPECT_NEAR(valueAt(decider.fix(solution[i] - problem.start[i]), 0), 0, 1e-7);
    for (const double time : {0.3, 1.1})
      EXPECT_NEAR(valueAt(slope, time), valueAt(decider.fix(rate), time), 1e-6);
  }
}

#define EXPECT_FORM(value, text) EXPECT_EQ(toString(value), toString(read(text)))

TEST(ClosedForm, HasTheTextbookForm) {
  EXPECT_FORM(firstState({"b", "-10"}, {"p", "3"}), "p + 3*x - 5*x^2");
  EXPECT_FORM(firstState({"20 - a/4"}, {"12"}), "80 - 68*exp(-x/4)");
  EXPECT_FORM(firstState({"b", "-9*a"}, {"1", "6"}), "cos(3*x) + 2*sin(3*x)");
  EXPECT_FORM(firstState({"b", "-a - 2*b"}, {"1", "0"}), "(1 + x)*exp(-x)");
  EXPECT_FORM(firstState({"b", "-a + cos(t)"}, {"0", "0"}), "x*sin(x)/2");
  EXPECT_FORM(firstState({"b^2", "-b"}, {"0", "2"}), "2 - 2*exp(-2*x)");
  EXPECT_FORM(firstState({"t*a"}, {"3"}), "3*exp(x^2/2)");
  EXPECT_FORM(firstState({"b*a^2 + 1", "0"}, {"0", "0"}), "x");
}

TEST(ClosedForm, FollowsTheShapeThatAParameterGives) {
  for (const char *p : {"-3", "-2", "0", "1", "2", "5/2"}) {
    expectSolved(problemOf({"b", "-a - p*b + 1"}, {"2", "p"}, "0"), p);
    expectSolved(problemOf({"p*a + 1"}, {"2"}, "0"), p);
    expectSolved(problemOf({"b", "-4*a + sin(p*t)"}, {"0", "1"}, "1"), p);
    expectSolved(problemOf({"b - a", "-p*b"}, {"1", "1"}, "0"), p);
    expectSolved(problemOf({"b", "c", "p*a + p*b - c"}, {"1", "0", "0"}, "0"), p);
  }
}

TEST(ClosedForm, SolvesCoupledAndForcedSystems) {
  expectSolved(problemOf({"b", "c - 2*a", "d", "a - c"}, {"1", "0", "0", "1"}, "0"));
  expectSolved(problemOf({"b", "c", "d", "-a - 2*c"}, {"1", "0", "0", "1"}, "0"));
  expectSolved(problemOf({"b", "c", "d", "-a"}, {"1", "0", "0", "1"}, "0"));
  expectSolved(problemOf({"b", "c", "a + b"}, {"1", "0", "0"}, "0"));
  expectSolved(problemOf({"-a + t^2*exp(-t) + sin(t)^3"}, {"1"}, "1/2"));
  expectSolved(problemOf({"b*c", "c", "-2*b"}, {"0", "1", "1"}, "0"));
}

TEST(ClosedForm, SolvesRandomAffineSystems) {
  std::mt19937 random(5);
  const auto number = [&] {
    return "(" + std::to_string(static_cast<int>(random() % 5) - 2) + ")";
  };
  const auto rate = [&] {
    std::string text = number();
    for (const char *term : {"*a + ", "*b + ", "*t + "})
      text += term + number();
    return text;
  };
  for (int round = 0; round < 60; ++round)
    expectSolved(problemOf({rate(), rate()}, {number(), number()}, number()));
}

TEST(ClosedForm, RefusesWhatHasNone) {
  EXPECT_THROW(firstState({"b", "-sin(a)"}, {"1", "0"}), Undecided);
  EXPECT_THROW(firstState({"a*b", "a"}, {"1", "1"}), Undecided);
  EXPECT_THROW(firstState({"b", "t*a"}, {"1", "1"}), Undecided);
  EXPECT_THROW(firstState({"exp(t^2)"}, {"1"}), Undecided);
}

Crossing zeroOf(const std::string &gap, const std::string &after = "0", const char *p = "0") {
  PointDecider decider(p);
  Crossing zero = nextZero(read(gap), read(after), decider);
  zero.time = decider.fix(zero.time);
  return zero;
}

void expectAt(const std::string &gap, const std::string &after, double time, const char *p = "0") {
  const Crossing zero = zeroOf(gap, after, p);
  ASSERT_EQ(zero.kind, Crossing::Kind::At) << gap;
  EXPECT_NEAR(approximate(zero.time), time, 1e-9) << gap;
}

bool isNever(const std::string &gap, const std::string &after = "0", const char *p = "0") {
  return zeroOf(gap, after, p).kind == Crossing::Kind::Never;
}

TEST(Crossing, FindsRootsOfPolynomials) {
  EXPECT_FORM(zeroOf("15 - 5*x^2").time, "3^(1/2)");
  EXPECT_FORM(zeroOf("(x - 1)*(x - 4)", "1").time, "4");
  EXPECT_FORM(zeroOf("(x - 2)^2").time, "2");
  EXPECT_FORM(zeroOf("x^2*(x^2 - 2)*(x - 3)").time, "2^(1/2)");
  expectAt("x^3 - x - 1", "0", 1.324717957244746);
  expectAt("x^3 - 3*x + 1", "1/2", 2 * std::cos(2 * M_PI / 9));
  expectAt("x^3 - 2", "0", std::cbrt(2));
  EXPECT_TRUE(isNever("x^2 - x + 1"));
  EXPECT_TRUE(isNever("x - 1", "1"));
  EXPECT_EQ(zeroOf("p*x", "0", "0").kind, Crossing::Kind::Always);
}

TEST(Crossing, FollowsParameters) {
  expectAt("x^2 - p^2", "0", 3, "-3");
  expectAt("p*x^2 - 2*x + 1", "0", 0.5, "0");
  expectAt("p*x^2 - 2*x + 1", "0", 1, "1");
  expectAt("p*x^2 - 2*x + 1", "0", 1.0 / 3, "-3");
  expectAt("x^3 + p*x + 1", "1/2", 2 * std::cos(2 * M_PI / 9), "-3");
  expectAt("exp(p*x) - 1/2", "0", std::log(2) / 3, "-3");
  expectAt("p*cos(x) - 1", "0", M_PI / 3, "2");
  expectAt("sin(x + p)", "0", 3 * M_PI - 7, "7");
  expectAt("sin(p*x) - 1/2", "0", 7 * M_PI / 12, "-2");
  EXPECT_TRUE(isNever("p*x^2 - 2*x + 1", "0", "2"));
}

TEST(Crossing, AsksOnceAboutAMissedLine) {
  PointDecider decider("-1");
  EXPECT_EQ(nextZero(read("x - p"), 0, decider).kind, Crossing::Kind::Never);
  EXPECT_EQ(decider.questions, 1);
}

TEST(Crossing, FindsLogarithmsAndAngles) {
  EXPECT_FORM(zeroOf("8*exp(-x/3) - 2").time, "3*log(4)");
  EXPECT_FORM(zeroOf("cos(x) + sin(x)").time, "3*Pi/4");
  EXPECT_FORM(zeroOf("sin(2*x) - 1/2", "Pi/12").time, "5*Pi/12");
  EXPECT_FORM(zeroOf("1 - cos(x)").time, "2*Pi");
  EXPECT_FORM(zeroOf("exp(-x)*sin(x)", "100").time, "32*Pi");
  EXPECT_FORM(zeroOf("sin(x + 1) + 1").time, "3*Pi/2 - 1");
  expectAt("exp(x) + exp(-x) - 4", "0", std::acosh(2));
  expectAt("sin(x) - cos(2*x)", "1", 5 * M_PI / 6);
  expectAt("(x - 4)*sin(x)", "Pi", 4);
  EXPECT_TRUE(isNever("exp(-x) - 1"));
  EXPECT_TRUE(isNever("3*sin(x) + 4*cos(x) - 6"));
}

TEST(Crossing, GivesAnglesThatSubstituteBackExactly) {
  for (const char *gap :
       {"cos(4*x) - 3*sin(4*x) - 1", "3*sin(x) - 1", "cos(x) + 2*sin(x)", "2*cos(x) + sin(x) - 1/2",
        "cos(2^(1/2)*x) + 3^(1/2)*sin(2^(1/2)*x) - 1"}) {
    PointDecider decider;
    Expr time;
    for (int round = 0; round < 6; ++round) {
      time = nextZero(read(gap), time, decider).time;
      EXPECT_FORM(read(gap).substitute(Symbol::elapsed(), time), "0") << gap;
      EXPECT_LE(time.termCount(), 2U) << toString(time);
    }
  }
}

TEST(Crossing, HandlesRadicalsAndQuotients) {
  expectAt("sqrt(x^2 + 9) - 5", "0", 4);
  expectAt("sqrt(x + 2) - x", "-3/2", 2);
  expectAt("abs(x - 3) - 1", "2", 4);
  expectAt("1/(1 + x) - 1/3", "0", 2);
  expectAt("log(1 + x) - 1", "0", M_E - 1);
  const Crossing pole = zeroOf("(x - 3)/(x - 2)");
  EXPECT_EQ(pole.kind, Crossing::Kind::NotBefore);
  EXPECT_FORM(pole.time, "2");
}

TEST(Crossing, BoundsWhatHasNoClosedForm) {
  EXPECT_TRUE(isNever("x - sin(x)"));
  EXPECT_TRUE(isNever("exp(-x/10)*cos(x) - 1"));
  EXPECT_TRUE(isNever("exp(x) - 2*x"));
  EXPECT_TRUE(isNever("sin(x) + sin(2^(1/2)*x) - 3"));
  EXPECT_TRUE(isNever("exp(-x) - p*x - 2", "0", "1"));
  const double fixedPoint = 0.7390851332151607;
  Crossing bound = zeroOf("cos(x) - x");
  EXPECT_NEAR(approximate(bound.time), fixedPoint, 1e-8);
  for (int round = 0; round < 8; ++round)
    bound = zeroOf("cos(x) - x", toString(bound.time));
  EXPECT_EQ(bound.kind, Crossing::Kind::NotBefore);
  EXPECT_LT(approximate(bound.time), fixedPoint);
  EXPECT_EQ(zeroOf("cos(x) - x", toString(bound.time)).time, bound.time);
}

TEST(Crossing, NeverPassesAChangeOfSign) {
  const std::vector<std::vector<std::string>> families{
      {"x", "x^2", "x^3"},
      {"exp(x)", "exp(-x)", "exp(-2*x)"},
      {"sin(x)", "cos(x)", "0"},
      {"sin(2*x)", "cos(x)", "sin(x)"},
      {"x", "sin(3*x)", "exp(-x)"},
      {"x", "sqrt(1 + x^2)", "0"},
      {"abs(x - 5/4)", "sin(x)", "x"},
      {"sqrt(x)", "sin(x)", "exp(-x)"},
      {"x*exp(-x)", "exp(-x)", "0"},
      {"exp(-x)*sin(2*x)", "exp(-x)*cos(2*x)", "0"}};
  std::mt19937 random(11);
  for (size_t round = 0; round < 200; ++round) {
    Expr gap = static_cast<long>(random() % 5) - 2;
    for (const std::string &term : families[round % families.size()])
      gap += read(term) * (static_cast<long>(random() % 7) - 3);
    const Rational after(static_cast<long>(random() % 3), 2);
    PointDecider decider;
    const Crossing zero = nextZero(gap, after, decider);
    SCOPED_TRACE(toString(gap) + " after " + after.toString());
    if (zero.kind == Crossing::Kind::Always)
      continue;
    const double from = after.toDouble();
    const double until = zero.kind == Crossing::Kind::Never ? 12 : approximate(zero.time);
    if (zero.kind == Crossing::Kind::At) {
      EXPECT_NEAR(valueAt(gap, until), 0, 1e-8);
    }
    if (until == from && zero.kind == Crossing::Kind::NotBefore)
      continue;
    ASSERT_GT(until, from);
    const double step = (std::min(until, 12.0) - from) / 200;
    for (int k = 2; k < 200; ++k)
      ASSERT_GT(valueAt(gap, from + step) * valueAt(gap, from + k * step), 0);
  }
}

TEST(Crossing, AgreesWithFixedParametersInEveryCase) {
  const std::vector<std::vector<std::string>> families{
      {"1", "x", "x^2"},         {"1", "x", "x^3"},       {"1", "exp(x)", "exp(-x)"},
      {"1", "sin(x)", "cos(x)"}, {"1", "exp(p*x)"},       {"1", "x", "sqrt(1 + x^2)"},
      {"1", "sin(p*x)"},         {"1", "x", "1/(x - 2)"}, {"1", "abs(x - p)"}};
  const Symbol p = Symbol::variable("p");
  std::mt19937 random(17);
  const auto number = [&] { return static_cast<long>(random() % 5) - 2; };
  for (size_t round = 0; round < 270; ++round) {
    Expr gap;
    for (const std::string &term : families[round % families.size()])
      gap += read(term) * (number() + number() / 2 * Expr(p));
    SCOPED_TRACE(toString(gap));
    forEachBranch(Region().restrictedTo(parseFormula("-3 < p < 3")), [&](Branch &branch) {
      const Crossing general = nextZero(gap, {}, branch);
      const Expr value = branch.region().sample({p}).value().front().second;
      const Crossing fixed = nextZero(gap.substitute(p, value), {}, branch);
      if (general.kind == Crossing::Kind::NotBefore || fixed.kind == Crossing::Kind::NotBefore)
        return;
      ASSERT_EQ(general.kind, fixed.kind) << toString(value);
      EXPECT_NEAR(approximate(general.time.substitute(p, value)), approximate(fixed.time), 1e-9)
          << toString(value);
    });
  }
}

TEST(Crossing, KnowsPeriods) {
  EXPECT_FORM(periodOf(read("sin(4*x) + exp(cos(6*x))")).value(), "Pi");
  EXPECT_FALSE(periodOf(read("x*sin(x)")));
  EXPECT_FALSE(periodOf(read("sin(x) + sin(Pi*x)")));
}

} // namespace
} // namespace hydlac::algebra
