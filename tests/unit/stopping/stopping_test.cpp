#include "algebra/stop.h"
#include "driver/partial_results.h"
#include "driver/process/watchdog.h"
#include "ir/results/check.h"
#include "support/compiled.h"
#include "verify/run/recorders.h"

#include <gtest/gtest.h>
#include <llvm/ADT/STLExtras.h>

#include <unistd.h>

namespace hydlac::driver {
namespace {

using algebra::Stopped;

TEST(WorkLimit, StopsOnlyItsOwnScope) {
  const algebra::WorkLimit outer(5);
  {
    const algebra::WorkLimit inner(2);
    algebra::checkInterruptAfter(2);
    EXPECT_THROW(algebra::checkInterrupt(), Stopped);
  }
  algebra::checkInterruptAfter(2);
  const algebra::WorkLimit larger(100);
  EXPECT_THROW(algebra::checkInterrupt(), Stopped);
}

/// Finishes `steps` steps. The next one spoils their count and never returns, as a library might.
[[noreturn]] void workUntilStuck(int steps) {
  const Watchdog watchdog(3600, true);
  Watchdog::releaseRequests();
  volatile int finished = 0;
  try {
    for (;; finished = finished + 1) {
      algebra::checkInterrupt();
      if (finished == steps) {
        finished = -1;
        Watchdog::stop(Stopped::Cause::Timeout);
        for (;;)
          pause();
      }
    }
  } catch (const Stopped &) {
    const Watchdog::Waiting waiting;
    _exit(finished);
  }
}

TEST(Watchdog, AnUnderstudyHasAllThatWasFinished) {
  EXPECT_EXIT(workUntilStuck(0), testing::ExitedWithCode(0), "");
  EXPECT_EXIT(workUntilStuck(77), testing::ExitedWithCode(77), "");
}

const char *const twoWalls = "0 < x < 2 & -1 < y < 1 & x' = 1 & y' = 1, [](x'' = 0 & y'' = 0) << "
                             "([](x- = 3 => x = 0), [](y- = 2 => y = -1)).";

ir::Trace run(support::Compiled &model) {
  semantics::System system = model.system();
  return verify::simulate(system, {.bound = {.phases = 6}});
}

bool isInterrupted(const ir::Phase &phase) { return phase.ending == ir::Ending::Interrupted; }

TEST(PartialTrace, IsWellFormedWhereverTheStopComes) {
  support::Compiled model(twoWalls);
  size_t interrupted = 0;
  for (size_t work = 1, before = 1; before != interrupted; work += 1 + work / 8) {
    algebra::callAtSafePoint(algebra::countedWork() + work,
                             [] { algebra::requestStop(Stopped::Cause::Interrupt); });
    const ir::Trace trace = run(model);
    algebra::callAtSafePoint(0, nullptr);
    algebra::clearStopRequest();
    EXPECT_EQ(ir::checkTrace(trace), std::vector<std::string>()) << work;
    before = std::exchange(interrupted, interrupted + llvm::any_of(trace.phases, isInterrupted));
  }
  EXPECT_GT(interrupted, 10U);
}

TEST(PartialTrace, SaysWhereItIsShortened) {
  support::Compiled model(twoWalls);
  ir::Trace trace = run(model);
  const size_t whole = trace.phases.size();
  shorten(trace);
  EXPECT_LT(trace.phases.size(), whole);
  EXPECT_TRUE(isInterrupted(trace.phases.back()));
  EXPECT_EQ(ir::checkTrace(trace), std::vector<std::string>());
}

TEST(PartialUnrolling, SaysOnceThatItIsNotExact) {
  ir::Unrolling unrolling;
  unrolling.cases.resize(512);
  shorten(unrolling);
  shorten(unrolling);
  EXPECT_EQ(unrolling.cases.size(), 512U / 16 / 16);
  ASSERT_EQ(unrolling.gaps.size(), 1U);
  EXPECT_NE(unrolling.gaps[0].find("`unsat` does not show safety"), std::string::npos);
}

} // namespace
} // namespace hydlac::driver
