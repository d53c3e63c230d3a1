#include "algebra/term/print.h"
#include "support/compiled.h"
#include "verify/equivalence/bounded.h"
#include "verify/exact/epsilon.h"
#include "verify/folding/phase_graph.h"
#include "verify/run/recorders.h"

#include <gtest/gtest.h>

namespace hydlac::verify {
namespace {

using ir::Answer;
using ir::Expr;
using ir::Symbol;

/// Names in `text` stand for initial values.
std::optional<Expr> initialValue(Symbol symbol) {
  return Expr(Symbol::parameter(symbol.name(), symbol.order(), 1));
}

#define EXPECT_VALUE(value, text)                                                                  \
  EXPECT_EQ(algebra::toString(value),                                                              \
            algebra::toString(algebra::parseExpr(text).substitute(initialValue)))

bool isRegion(const algebra::Region &region, const std::string &text) {
  const auto wanted =
      algebra::Region().restrictedTo(algebra::parseFormula(text).substitute(initialValue));
  return region.without(wanted).isEmpty() && wanted.without(region).isEmpty();
}

RunOptions forPhases(size_t count) {
  RunOptions options;
  options.bound.phases = count;
  return options;
}

const ir::Quantity &valueIn(const std::vector<ir::Binding> &values, const std::string &name) {
  for (const ir::Binding &binding : values)
    if (binding.variable.toString() == name)
      return binding.value;
  throw std::out_of_range(name);
}

const std::string above = "0 < eps < 1 & [](eps' = 0), ";
const std::string around = "-1 < eps < 1 & [](eps' = 0), ";

std::vector<ir::Snapshot> statesAt(const std::string &source, long time,
                                   const EpsilonOptions &epsilon = {}) {
  const support::Compiled compiled(source);
  semantics::System system = compiled.system();
  EpsilonMode mode(epsilon);
  RunOptions options;
  options.arithmetic = &mode;
  ir::Snapshots snapshots = stateAt(system, time, options);
  mode.present(snapshots);
  return snapshots.states;
}

TEST(Epsilon, GivesTheSeriesOfABounce) {
  // It lands at s = sqrt(1 + eps), and then y = 2 s (t - s) - (t - s)^2, which is 8 s - 7 - 3 eps.
  const auto states =
      statesAt(above + "y = 1 + eps & y' = 0, [](y'' = -2) << [](y- = 0 => y' = -y'-).", 2, {3});
  ASSERT_EQ(states.size(), 1U);
  EXPECT_VALUE(valueIn(states[0].values, "y").exact.value(), "1 + eps - eps^2 + eps^3/2");
  EXPECT_VALUE(valueIn(states[0].values, "y").limit.value().value, "1");
  EXPECT_TRUE(isRegion(states[0].region, "0 < eps < 1"));
}

TEST(Epsilon, FollowsBothSidesAndNotZero) {
  const auto states = statesAt(around + "x = 0, [](x' = 1/eps).", 1);
  ASSERT_EQ(states.size(), 2U);
  EXPECT_TRUE(isRegion(states[0].region, "0 < eps < 1"));
  EXPECT_EQ(valueIn(states[0].values, "x").limit.value().infinity, 1);
  EXPECT_TRUE(isRegion(states[1].region, "-1 < eps < 0"));
  EXPECT_EQ(valueIn(states[1].values, "x").limit.value().infinity, -1);
}

TEST(Epsilon, SeesGapsBeyondTheOrder) {
  // The top of the throw is 1, so a ceiling at 1 - eps^6 is hit and one at 1 + eps^6 is not.
  const auto hits = [](const std::string &ceiling) {
    const auto states = statesAt(
        above + "y = 0 & y' = 2 & n = 0, ([](y'' = -2), [](n' = 0)) << [](y- = " + ceiling +
            " => y' = -y'- & n = n- + 1).",
        2);
    return valueIn(states.at(0).values, "n").exact.value();
  };
  EXPECT_VALUE(hits("1 - eps^6"), "1");
  EXPECT_VALUE(hits("1 + eps^6"), "0");
}

TEST(Epsilon, KeepsTermsThatALaterDivisionNeeds) {
  // x is (1 - exp(-eps)) / eps^2 when the pulse ends.
  const auto states = statesAt(above + "x = 0, [](x' = 0) << [](t < eps => x' = 1/eps^2 - x).", 1);
  EXPECT_VALUE(valueIn(states.at(0).values, "x").exact.value(), "1/eps - 1/2 + eps/6");
}

TEST(Epsilon, SplitsOnTheOrderOfSeveralInfinitesimals) {
  const auto states = statesAt("0 < a < 1 & 0 < b < 1 & [](a' = 0 & b' = 0) & n = 0, "
                               "[](n' = 0) << [](t = 1 + a & t < 1 + b + b^2 => n = 1).",
                               2, {1, {"a", "b"}});
  algebra::Region fired = algebra::Region::nothing();
  for (const ir::Snapshot &state : states)
    if (valueIn(state.values, "n").exact == Expr(1))
      fired = fired.unitedWith(state.region);
  EXPECT_TRUE(isRegion(fired, "0 < a <= b < 1"));
}

TEST(Epsilon, RefusesARangeAwayFromZero) {
  const auto states = statesAt("1 < eps < 2 & [](eps' = 0).", 1);
  EXPECT_EQ(states.at(0).ending, ir::Ending::Undecided);
}

struct Comparison {
  Comparison(const std::string &one, const std::string &other, size_t phases = 9)
      : first(one), second(other), verdict(compare(phases)) {}

  [[nodiscard]] ir::Verdict compare(size_t phases) const {
    semantics::System firstSystem = first.system();
    semantics::System secondSystem = second.system();
    return compareRuns(firstSystem, secondSystem, {.bound = {.phases = phases}});
  }

  support::Compiled first;
  support::Compiled second;
  ir::Verdict verdict;
};

const std::string saw = ", [](x' = 1) << [](x- = 4 => x = 0).";

TEST(Equivalence, NamesAVariableThatOnlyOneHas) {
  const support::Compiled first("x = 0" + saw);
  const support::Compiled second("x = 0 & [](z = 1)" + saw);
  EXPECT_EQ(unsharedVariable(first.program, second.program), Symbol::variable("z"));
}

TEST(Equivalence, IgnoresEventsThatChangeNothing) {
  const Comparison result("0 < x < 3" + saw, "0 < x < 3, [](x- = 2 => x = 2)" + saw);
  EXPECT_EQ(result.verdict.answer(), Answer::Equivalent) << result.verdict.findings().reason;
}

TEST(Equivalence, IgnoresWhichValueIsTheParameter) {
  const Comparison same("0 < x < 1 & y = 2*x & [](y' = 0)" + saw,
                        "0 < y < 2 & x = y/2 & [](y' = 0)" + saw);
  EXPECT_EQ(same.verdict.answer(), Answer::Equivalent) << same.verdict.findings().reason;
}

TEST(Equivalence, FindsInitialValuesThatOnlyOneAllows) {
  const Comparison result("0 < x < 2" + saw, "1 <= x <= 3" + saw);
  ASSERT_EQ(result.verdict.answer(), Answer::Different) << result.verdict.findings().reason;
  EXPECT_TRUE(isRegion(result.verdict.findings().region, "0 < x < 1 | 2 <= x <= 3"));
  EXPECT_VALUE(result.verdict.witness()->time.exact.value(), "0");
  EXPECT_EQ(result.verdict.witness()->variable, Symbol::variable("x"));
}

TEST(Equivalence, FindsFlowsThatPartSmoothly) {
  const Comparison result("x = 0 & [](x' = 1).",
                          "x = 0 & [](t <= 3 => x' = 1) & [](t > 3 => x' = 1 + (t - 3)^4).");
  ASSERT_EQ(result.verdict.answer(), Answer::Different) << result.verdict.findings().reason;
  const ir::Witness &witness = *result.verdict.witness();
  EXPECT_VALUE(witness.partingTime.value().exact.value(), "3");
  EXPECT_VALUE(witness.time.exact.value(), "4");
  EXPECT_VALUE(witness.otherValue.value().exact.value(), "4 + 1/5");
}

TEST(Equivalence, ComparesSetsOfTrajectories) {
  const auto choosing = [](const std::string &a, const std::string &b) {
    return "x = 0, [](x' = 1) << ([](x- = 4 => x = " + a + "), [](x- = 4 => x = " + b +
           ")) << [](1 = 1).";
  };
  EXPECT_EQ(Comparison(choosing("0", "1"), choosing("1", "0")).verdict.answer(),
            Answer::Equivalent);
  EXPECT_EQ(Comparison(choosing("0", "1"), "x = 0" + saw).verdict.answer(), Answer::Different);
  EXPECT_EQ(Comparison("x = 0" + saw, choosing("0", "1")).verdict.answer(), Answer::Different);
}

TEST(Equivalence, TellsARunThatEndsFromOneThatGoesOn) {
  const Comparison result("x = 0 & [](x' = 1) & [](x < 2).", "x = 0 & [](x' = 1).");
  ASSERT_EQ(result.verdict.answer(), Answer::Different) << result.verdict.findings().reason;
  EXPECT_VALUE(result.verdict.witness()->time.exact.value(), "2");
}

TEST(Equivalence, DoesNotGuessPastAFlowWithNoClosedForm) {
  const std::string start = "x = 1 & x' = 0 & ";
  const Comparison result(start + "[](x'' = -x^2).", start + "[](x'' = -x^3).");
  EXPECT_EQ(result.verdict.answer(), Answer::Unknown);
}

bool closes(const std::string &source) {
  const support::Compiled compiled(source);
  semantics::System system = compiled.system();
  return foldPhases(system, forPhases(24)).isClosed();
}

TEST(PhaseGraph, ClosesOnARepeatedOrContainedState) {
  EXPECT_TRUE(closes("x = 0" + saw));
  EXPECT_TRUE(closes("0 < v <= 1 & x = 0, [](x' = 1 & v' = 0) << [](x- = 1 => x = 0 & v = v-/2)."));
  EXPECT_TRUE(closes("0 < y < 3 & y' = 0, [](y'' = -2) << [](y- = 0 => y' = -y'-/2)."));
  EXPECT_TRUE(closes("x = 0 & [](x' = 1)."));
}

TEST(PhaseGraph, StaysOpenWhileNewStatesAppear) {
  EXPECT_FALSE(
      closes("0 < v <= 1 & x = 0, [](x' = 1 & v' = 0) << [](x- = 1 => x = 0 & v = 2*v-)."));
  EXPECT_FALSE(closes("1 < y < 3 & y' = 0, [](y'' = -2) << [](y- = 0 => y' = -y'-/2)."));
  // The ranges of u and v repeat, but not the relation between them.
  EXPECT_FALSE(closes("0 < u < 1 & v = u & x = 0, "
                      "[](x' = 1 & u' = 0 & v' = 0) << [](x- = 1 => x = 0 & u = u- & v = v-/2)."));
}

TEST(PhaseGraph, MindsTheTimeWhereItIsRead) {
  EXPECT_FALSE(closes("x = 0, [](x' = 1) << [](x- = 1 & t < 100 => x = 0)."));
  const support::Compiled compiled("x = 0" + saw);
  semantics::System system = compiled.system();
  const auto proves = [&](const ir::Formula &property) {
    return proveByFolding(system, forPhases(24), property, [](const ExactPhase &) { return true; });
  };
  EXPECT_TRUE(proves(algebra::parseFormula("x <= 4")));
  EXPECT_FALSE(proves(ir::Formula::compare(Symbol::time(), algebra::Relation::Less, 1000)));
}

} // namespace
} // namespace hydlac::verify
