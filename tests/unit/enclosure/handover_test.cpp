#include "algebra/term/print.h"
#include "support/observed.h"
#include "verify/query/query.h"

namespace hydlac::verify {
namespace {

using algebra::parseExpr;
using ir::Ending;
using support::Compiled;
using support::isAbout;
using support::ObservedRun;

/// From t = 1 the pendulum swings, which has no closed form. Its energy a'^2 / 2 - cos(a) stays 1,
/// so it passes a = pi/2 at the speed 2^(1/2), and is stopped there.
constexpr const char *pendulum = R"(
  a = 0 & a' = 0 & on = 0 & seen = 0,
  ([](on = 0 => a'' = 0), [](on = 1 => a'' = -sin(a)), [](on' = 0), [](seen' = 0))
    << ([](t = 1 => on = 1 & a' = 2), [](a- = Pi / 2 => seen = a'-)).)";
const RunOptions fivePhases{.bound = {.phases = 5}};

TEST(Handover, NeverEndsThePathWhereExactAlgebraDoes) {
  const ObservedRun run(Compiled(pendulum), fivePhases, Handover::Never);
  ASSERT_EQ(run.phases.size(), 4U);
  EXPECT_EQ(run.phases[3].phase.ending, Ending::Undecided);
  EXPECT_TRUE(run.warnings.empty());
}

TEST(Handover, GoesOnFromThePhaseThatNeedsItOrAtOnce) {
  for (const auto &[handover, first] :
       {std::pair(Handover::WhenNeeded, 4U), std::pair(Handover::AtOnce, 2U)}) {
    const ObservedRun run(Compiled(pendulum), fivePhases, handover);
    ASSERT_EQ(run.phases.size(), 5U);
    for (const auto &[number, parent, siblings, phase] : run.phases) {
      EXPECT_EQ(parent, number - 1);
      EXPECT_EQ(phase.slices.empty(), phase.isInstant || number < first);
    }
    EXPECT_TRUE(isAbout(run.phases[4].value("seen"), parseExpr("2^(1/2)")));
    ASSERT_EQ(run.warnings.size(), 1U);
    EXPECT_NE(run.warnings[0].find("from phase " + std::to_string(first)), std::string::npos);
  }
}

TEST(Enclosures, StopAtEventsThatPileUpOnTheTimeLimit) {
  // The flights last 1, 1, 1/2, 1/4 and so on, which is 3 in all.
  const Compiled ball("y = 5 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -y'- / 2).");
  const ObservedRun run(ball, {.bound = {.time = 3}}, Handover::AtOnce);
  EXPECT_EQ(run.phases.back().phase.ending, Ending::Zeno);
}

ir::Findings search(const char *source, const char *property, Handover handover,
                    const ir::RunBound &bound = {.time = 2}) {
  Compiled model(source);
  semantics::System system = model.system();
  Query query{Query::Kind::Check, model.guard(property), property, bound};
  query.enclosure.handover = handover;
  return searchBounded(system, query);
}

TEST(Handover, OfAQueryFollowsTheSameSetting) {
  const ir::Findings alone = search(pendulum, "a' < 3", Handover::Never);
  EXPECT_FALSE(alone.usesEnclosures);
  EXPECT_FALSE(alone.undecided.isEmpty());
  const ir::Findings helped = search(pendulum, "a' < 3", Handover::WhenNeeded);
  EXPECT_TRUE(helped.usesEnclosures);
  EXPECT_TRUE(helped.undecided.isEmpty());
  EXPECT_TRUE(helped.region.isEmpty());
}

/// Each executor reads a property on a missing value in the same way.
class MissingValue : public testing::TestWithParam<Handover> {
protected:
  static std::string outcome(const char *source, const char *property,
                             const ir::RunBound &bound = {.time = 2}) {
    const ir::Findings found = search(source, property, GetParam(), bound);
    return !found.region.isEmpty() ? "fails" : !found.undecided.isEmpty() ? "open" : "holds";
  }
};

TEST_P(MissingValue, IsPassedOverAtAnInstant) {
  // y'' is -10 in flight, and does not exist at the bounce at t = 1.
  const char *const ball = "y = 5 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -y'- / 4).";
  EXPECT_EQ(outcome(ball, "y'' = -10", {.phases = 4}), "holds");
  EXPECT_EQ(outcome(ball, "y'' = -10 & y' < 2", {.phases = 4}), "fails");
}

TEST_P(MissingValue, IsFreeInAnInterval) {
  const char *const idle = "x = 0 & z = 1 & [](x' = 1).";
  // Only the exact executor chooses a value for it.
  const char *const notProved = GetParam() == Handover::AtOnce ? "open" : "fails";
  EXPECT_EQ(outcome(idle, "z > 0"), notProved);
  EXPECT_EQ(outcome(idle, "z > 0 | x < 3"), "holds");
  EXPECT_EQ(outcome(idle, "z > 0 & x < 1"), "fails");
  // Here z matters only at the time limit itself, which is a point of the interval.
  EXPECT_EQ(outcome(idle, "z > 0 | x < 2"), notProved);
}

TEST_P(MissingValue, ThatIsNotRealLeavesThePropertyOpen) {
  // w is 4 but at t = 1, where it is -4.
  const char *const dip = "[](w = 4) << [](t = 1 => w = -4).";
  EXPECT_EQ(outcome(dip, "w^(1/2) < 3"), "open");
  EXPECT_EQ(outcome(dip, "w^(1/2) < 1"), "fails");
  EXPECT_EQ(outcome(dip, "(w + 5)^(1/2) < 4"), "holds");
}

TEST_P(MissingValue, DoesNotFailAnAssertion) {
  Compiled idle("x = 0 & z = 1 & [](x' = 1).");
  const ObservedRun run(idle, {.bound = {.time = 2}, .assertion = idle.guard("z > 0")}, GetParam());
  EXPECT_EQ(run.phases.back().phase.ending, Ending::TimeLimit);
}

INSTANTIATE_TEST_SUITE_P(Both, MissingValue, support::bothExecutors(), support::executorName);

} // namespace
} // namespace hydlac::verify
