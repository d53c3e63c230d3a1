// One observer on each executor, held against values worked out by hand.

#include "algebra/term/print.h"
#include "support/observed.h"
#include "verify/run/recorders.h"

namespace hydlac::verify {
namespace {

using algebra::parseExpr;
using ir::Ending;
using ir::Expr;
using support::Compiled;
using support::isAbout;
using support::ObservedRun;
using Names = std::vector<std::string>;

/// It lands at t = 1 with speed 10. Flight k after that lasts 2^(1 - k), so all are over at t = 3.
constexpr const char *ball = R"(
  FALL <=> [](y'' = -10).
  BOUNCE <=> [](y- = 0 => y' = -y'- / 2).
  y = 5 & y' = 0, FALL << BOUNCE.)";

/// At t = 1 it goes on at either speed.
constexpr const char *twoSpeeds = R"(
  SLOW <=> [](t = 1 => v = 2).
  FAST <=> [](t = 1 => v = 3).
  x = 0 & v = 1 & [](x' = v), [](v' = 0) << (SLOW, FAST) << [](x >= 0).)";

class Executor : public testing::TestWithParam<Handover> {
protected:
  static ir::Snapshots statesAt(const Compiled &model, const Expr &time) {
    semantics::System system = model.system();
    SnapshotRecorder recorder(model.program, time);
    const RunOptions options = recorder.bounded({});
    execute(system, options,
            withHandover(system, options, {.handover = GetParam()},
                         std::bind_front(&SnapshotRecorder::record, &recorder),
                         recorder.snapshots().warnings));
    return recorder.snapshots();
  }
};

TEST_P(Executor, ShowsEachPhaseWithItsTimesValuesAndModules) {
  const Compiled model(ball);
  const ObservedRun run(model, {.bound = {.phases = 7}}, GetParam());
  ASSERT_EQ(run.phases.size(), 7U);
  const std::vector<Expr> times{0, 1, 2, parseExpr("5/2")};
  const std::vector<Expr> speeds{0, 5, parseExpr("5/2"), parseExpr("5/4")};
  for (size_t k = 0; k < run.phases.size(); ++k) {
    SCOPED_TRACE(k + 1);
    const auto &[number, parent, siblings, phase] = run.phases[k];
    EXPECT_EQ(number, k + 1);
    EXPECT_EQ(parent, k);
    EXPECT_EQ(siblings, 1U);
    EXPECT_EQ(phase.isInstant, k % 2 == 0);
    EXPECT_EQ(phase.ending, k == 6 ? Ending::StepLimit : Ending::None);
    EXPECT_TRUE(isAbout(phase.start, times[k / 2]));
    const bool isBounce = phase.isInstant && k > 0;
    EXPECT_EQ(namesOf(model.program, phase.fired), isBounce ? Names{"BOUNCE"} : Names{});
    EXPECT_EQ(namesOf(model.program, phase.dropped), isBounce ? Names{"FALL"} : Names{});
    if (phase.isInstant) {
      EXPECT_TRUE(isAbout(run.phases[k].value("y"), k == 0 ? 5 : 0));
      EXPECT_TRUE(isAbout(run.phases[k].value("y'"), speeds[k / 2]));
    } else {
      EXPECT_TRUE(isAbout(phase.end.value(), times[k / 2 + 1]));
      EXPECT_TRUE(isAbout(run.phases[k].value("y''"), -10));
      EXPECT_EQ(phase.slices.empty(), GetParam() == Handover::Never);
    }
  }
}

TEST_P(Executor, CutsAnIntervalAtTheTimeLimit) {
  const ObservedRun run(Compiled(ball), {.bound = {.time = parseExpr("3/2")}}, GetParam());
  ASSERT_EQ(run.phases.size(), 4U);
  EXPECT_EQ(run.phases[3].phase.ending, Ending::TimeLimit);
  EXPECT_TRUE(isAbout(run.phases[3].phase.end.value(), parseExpr("3/2")));
}

TEST_P(Executor, ResolvesAnInstantOnTheTimeLimitOnlyIfAsked) {
  const Compiled saw("x = 0, [](x' = 1) << [](x- = 2 => x = 0).");
  for (const bool includes : {false, true}) {
    // Both limits are reached at once, and the time limit is the one reported.
    const size_t phases = includes ? 3 : 2;
    const ObservedRun run(saw, {.bound = {phases, Expr(2)}, .includesLastInstant = includes},
                          GetParam());
    ASSERT_EQ(run.phases.size(), phases);
    EXPECT_EQ(run.phases.back().phase.ending, Ending::TimeLimit);
  }
}

TEST_P(Executor, KnowsAnEndlessInterval) {
  const ObservedRun run(Compiled("x = 0 & [](x' = 1)."), {.bound = {.phases = 9}}, GetParam());
  ASSERT_EQ(run.phases.size(), 2U);
  EXPECT_TRUE(run.phases[1].phase.isEndless);
  EXPECT_FALSE(run.phases[1].phase.end);
}

TEST_P(Executor, EndsWhereAnAssertionFails) {
  Compiled leak("x = 4 & [](x' = -1).");
  // The strict one fails at the instant t = 4, and the other in the interval after it.
  for (const auto &[assertion, phases] : {std::pair("x > 0", 3U), std::pair("x >= 0", 4U)}) {
    const ObservedRun run(leak, {.bound = {.time = 9}, .assertion = leak.guard(assertion)},
                          GetParam());
    ASSERT_EQ(run.phases.size(), phases);
    EXPECT_EQ(run.phases.back().phase.ending, Ending::Assertion);
    EXPECT_TRUE(isAbout(run.phases.back().phase.start, 4));
  }
}

TEST_P(Executor, NamesTheModulesOfAConflict) {
  const Compiled stuck("RISE <=> x = 0 & [](x' = 1). KICK <=> [](t = 2 => x = 7). RISE, KICK.");
  const ObservedRun run(stuck, {.bound = {.time = 9}}, GetParam());
  ASSERT_EQ(run.phases.size(), 3U);
  EXPECT_EQ(run.phases[2].phase.ending, Ending::Inconsistency);
  EXPECT_EQ(run.phases[2].phase.fired.size(), 2U);
  const ir::Snapshot state = statesAt(stuck, 3).states.at(0);
  EXPECT_EQ(state.ending, Ending::Inconsistency);
  EXPECT_TRUE(state.reason.starts_with("no solution at t = 2: ")) << state.reason;
}

TEST_P(Executor, FollowsEachChoiceDepthFirst) {
  const ObservedRun run(Compiled(twoSpeeds), {.bound = {.time = 2}}, GetParam());
  std::vector<size_t> parents;
  for (const support::SeenPhase &seen : run.phases)
    parents.push_back(seen.parent);
  ASSERT_EQ(parents, (std::vector<size_t>{0, 1, 2, 3, 2, 5}));
  EXPECT_EQ(run.phases[2].siblings, 2U);
  EXPECT_TRUE(isAbout(run.phases[2].value("v"), 2));
  EXPECT_TRUE(isAbout(run.phases[4].value("v"), 3));
}

TEST_P(Executor, StopsAPathOrTheRunForTheObserver) {
  for (const bool stopsRun : {false, true}) {
    const ObservedRun run(Compiled(twoSpeeds), {.bound = {.time = 2}}, GetParam(),
                          [&](const ObservedPhase &phase, Continuation &next) {
                            (stopsRun ? next.stopsRun : next.stopsPath) = phase.number == 3;
                          });
    EXPECT_EQ(run.phases.size(), stopsRun ? 3U : 4U);
  }
}

TEST_P(Executor, SamplesEachTrajectory) {
  // Half a second into the flight that starts at speed 5: y = 5/2 - 5/4.
  const ir::Snapshots flying = statesAt(Compiled(ball), parseExpr("3/2"));
  ASSERT_EQ(flying.states.size(), 1U);
  EXPECT_TRUE(isAbout(flying.states[0].values.at(0).value, parseExpr("5/4")));
  // In the order of a trace the values are v, then x, which is 1 + 2v at t = 3.
  const ir::Snapshots forked = statesAt(Compiled(twoSpeeds), 3);
  ASSERT_EQ(forked.states.size(), 2U);
  EXPECT_TRUE(isAbout(forked.states[0].values.at(1).value, 5));
  EXPECT_TRUE(isAbout(forked.states[1].values.at(1).value, 7));
}

TEST_P(Executor, StopsAZenoRun) {
  // The second window of 24 instants lasts about 2^-21, which is above 3e-7; the third is below.
  // It is also too short for enclosures to follow, while an exact run sees two more.
  const ObservedRun run(Compiled(ball), {.bound = {.time = 4}}, GetParam());
  const size_t windows = GetParam() == Handover::Never ? 5 : 3;
  ASSERT_EQ(run.phases.size(), 2 * 24 * windows - 1);
  EXPECT_EQ(run.phases.back().phase.ending, Ending::Zeno);
  EXPECT_EQ(run.phases.back().phase.reason, "Zeno behaviour: events pile up near t = 3");
}

TEST_P(Executor, TakesABurstOfEventsForNoZenoRun) {
  // 40 ticks of 10^-12 after a pause of 1 reach the limit.
  const Compiled ticks(R"(c = -1, [](c' = 1) << [](c- = 1/10^12 => c = 0).)");
  const ObservedRun run(ticks, {.bound = {.time = parseExpr("1 + 81/(2*10^12)")}}, GetParam());
  EXPECT_EQ(run.phases.size(), 2 * 41U);
  EXPECT_EQ(run.phases.back().phase.ending, Ending::TimeLimit);
}

INSTANTIATE_TEST_SUITE_P(Both, Executor, support::bothExecutors(), support::executorName);

} // namespace
} // namespace hydlac::verify
