#include "semantics/run_limits.h"
#include "semantics/zeno.h"

#include <gtest/gtest.h>

namespace hydlac::semantics {
namespace {

using algebra::SignSet;
using ir::Ending;

TEST(RunLimits, RankAnAssertionBeforeTimeBeforePhases) {
  const ir::RunBound bound{.phases = 5};
  EXPECT_EQ(endingOf({5, true, true}, bound), Ending::Assertion);
  EXPECT_EQ(endingOf({5, false, true}, bound), Ending::TimeLimit);
  EXPECT_EQ(endingOf({5, false, false}, bound), Ending::StepLimit);
  EXPECT_EQ(endingOf({4, false, false}, bound), Ending::None);
  EXPECT_EQ(endingOf({5, false, false}, {}), Ending::None);
}

TEST(RunLimits, FollowWhatMayBeWithinTheTimeLimit) {
  EXPECT_TRUE(admitsEvent(SignSet::Any, false));
  EXPECT_FALSE(admitsEvent(SignSet::Zero, false));
  EXPECT_TRUE(admitsEvent(SignSet::Zero | SignSet::Positive, true));
  EXPECT_FALSE(admitsEvent(SignSet::Positive, true));
}

TEST(Zeno, HasWindowsOf24InstantsUnlessPhasesAreBounded) {
  // Instant k is phase 2k - 1.
  EXPECT_TRUE(endsZenoWindow(47, {}));
  EXPECT_FALSE(endsZenoWindow(49, {}));
  EXPECT_TRUE(endsZenoWindow(95, {}));
  EXPECT_FALSE(endsZenoWindow(47, {.phases = 1000}));
}

TEST(Zeno, SumsTheWindowsThatAreLeft) {
  // Halving windows after one of 2^-30 add up to 2^-30.
  EXPECT_EQ(accumulationPoint({1, 0x1p-30, 0x1p-29, 1}), 1 + 0x1p-30);
  EXPECT_EQ(accumulationPoint({1, 0, 0, 1}), 1);
}

TEST(Zeno, NeedsTinyShrinkingWindowsAndADistantLimit) {
  EXPECT_FALSE(accumulationPoint({1, 0x1p-10, 0x1p-9, 1}));
  EXPECT_FALSE(accumulationPoint({1, 0x1p-30, 0x1p-30, 1}));
  EXPECT_FALSE(accumulationPoint({1, 0x1p-30, 0x1p-31, 1}));
  EXPECT_FALSE(accumulationPoint({1, 0x1p-30, 0x1p-29, 0x1p-25}));
  EXPECT_FALSE(accumulationPoint({1, NAN, NAN, 1}));
}

TEST(Zeno, NeedsNoDistantLimitBelowTheExecutorsResolution) {
  EXPECT_FALSE(accumulationPoint({1, 0x1p-45, 0x1p-44, 0x1p-45}));
  EXPECT_EQ(accumulationPoint({1, 0x1p-45, 0x1p-44, 0x1p-45, 0x1p-40}), 1 + 0x1p-45);
}

TEST(Zeno, NeedsThreeShrinkingWindowsFromWhereAPathStarts) {
  // Windows of 2^-29, 2^-30, ... add up to 2^-28.
  ZenoDetector<double> detector(2, 0);
  const auto itself = [](const double &time) { return time; };
  for (const double left : {0x1p-29, 0x1p-30, 0x1p-31})
    EXPECT_FALSE(detector.endWindow(2 + 0x1p-28 - left, 9, itself));
  EXPECT_EQ(detector.endWindow(2 + 0x1p-28 - 0x1p-32, 9, itself), 2 + 0x1p-28);
}

TEST(Zeno, IsNotASteadyBurstAfterAPause) {
  ZenoDetector<double> detector(0, 0);
  const auto itself = [](const double &time) { return time; };
  double now = 0;
  for (const double length : {5.0, 0x1p-30, 0x1p-40, 0x1p-40, 0x1p-41, 0x1p-41})
    EXPECT_FALSE(detector.endWindow(now += length, 9, itself));
}

} // namespace
} // namespace hydlac::semantics
