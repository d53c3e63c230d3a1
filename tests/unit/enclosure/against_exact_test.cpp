// Enclosures are forced on random models that have closed forms, and compared with those.

#include "support/compiled.h"
#include "verify/enclosure/handover.h"
#include "verify/query/query.h"
#include "verify/run/recorders.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

namespace hydlac::verify {
namespace {

using algebra::Expr;
using algebra::Formula;
using algebra::Rational;
using algebra::Relation;

constexpr int familyCount = 6;
const EnclosureOptions forced{.digits = 20, .handover = Handover::AtOnce};

class Dice {
public:
  explicit Dice(unsigned seed) : random_(seed) {}
  long operator()(long low, long high) {
    return low + static_cast<long>(random_() % static_cast<unsigned long>(high - low + 1));
  }

private:
  std::mt19937 random_;
};

/// A model in which `start` constrains x, to somewhere between 2 and 4.
std::string randomModel(int family, const std::string &start, Dice &dice) {
  const long a = dice(7, 9);
  const long b = dice(2, 7);
  switch (family) {
  case 0:
    return fmt::format("{} & x' = {}, [](x'' = -10) << [](x- = 0 => x' = -0.{} * x'-).", start, b,
                       a);
  case 1:
    return fmt::format("{} & on = 1, [](x' = on * {} - x), [](on' = 0) << "
                       "([](x- = 4.5 => on = 0), [](x- = 1.{} => on = 1)).",
                       start, a, b);
  case 2:
    return fmt::format("{} & x' = 0, [](x'' = -{} * x) << [](x- = 0 => x' = -0.{} * x'-).", start,
                       b, a);
  case 3:
    return fmt::format(
        "{} & clock = 0 & u = 0, [](x' = u - x / {}), "
        "([](clock' = 1), [](u' = 0)) << [](clock- = 0.{} => clock = 0 & u = -x- / 2).",
        start, b, a);
  case 4:
    return fmt::format("{} & x' = 0, [](x'' = -10) << [](x < 0 => x'' = {}0 - 10).", start, a);
  default:
    return fmt::format("{} & x' = -{} & y = 0 & y' = 1, [](x'' = 0) << [](x- = y- => x' = y'-), "
                       "[](y'' = 0) << [](x- = y- => y' = x'- / {}).",
                       start, b, a);
  }
}

ir::Snapshots enclosedStates(support::Compiled &model, const Expr &time) {
  semantics::System system = model.system();
  SnapshotRecorder recorder(model.program, time);
  const RunOptions options = recorder.bounded({});
  execute(system, options,
          withHandover(system, options, forced,
                       std::bind_front(&SnapshotRecorder::record, &recorder),
                       recorder.snapshots().warnings));
  return recorder.snapshots();
}

std::vector<ir::Binding> exactState(const support::Compiled &model, const Expr &time) {
  semantics::System system = model.system();
  return stateAt(system, time, {}).states.at(0).values;
}

bool holds(const algebra::Bounds &bounds, const Expr &value) {
  return sign(value - bounds.lower) >= 0 && sign(value - bounds.upper) <= 0;
}

void expectInside(const ir::Quantity &enclosed, const Expr &exact, const Rational &width) {
  if (enclosed.exact && enclosed.exact->isConstant()) {
    EXPECT_EQ(sign(*enclosed.exact - exact), 0);
    return;
  }
  ASSERT_TRUE(enclosed.enclosure);
  EXPECT_TRUE(holds(*enclosed.enclosure, exact)) << algebra::toDecimal(exact, 30);
  EXPECT_TRUE(enclosed.enclosure->upper - enclosed.enclosure->lower <= width);
}

void expectInside(const std::vector<ir::Binding> &enclosed, const std::vector<ir::Binding> &exact,
                  const Rational &width) {
  ASSERT_FALSE(exact.empty());
  ASSERT_EQ(enclosed.size(), exact.size());
  for (size_t k = 0; k < exact.size(); ++k) {
    SCOPED_TRACE(exact[k].variable.toString());
    EXPECT_TRUE(enclosed[k].variable == exact[k].variable);
    expectInside(enclosed[k].value, exact[k].value.exact.value(), width);
  }
}

bool contains(const algebra::Region &region, const Rational &start) {
  const Expr parameter = algebra::Symbol::parameter("x", 0, 1);
  return !region.restrictedTo(Formula::compare(parameter, Relation::Equal, start)).isEmpty();
}

/// A slice holds each value at the middle of its time.
void expectSlicesHold(const ir::Phase &enclosed, const ir::Phase &exact) {
  ASSERT_FALSE(enclosed.slices.empty());
  for (const ir::Slice &slice : {enclosed.slices.front(), enclosed.slices.back()}) {
    const Rational time = (slice.time.lower + slice.time.upper) / 2;
    for (size_t k = 0; k < exact.values.size(); ++k)
      EXPECT_TRUE(holds(slice.values.at(k),
                        exact.values[k].value.exact->substitute(algebra::Symbol::time(), time)));
  }
}

TEST(Enclosures, HoldEveryPhaseOfAnExactRun) {
  Dice dice(1);
  for (int round = 0; round < 2 * familyCount; ++round) {
    const std::string source =
        randomModel(round % familyCount, fmt::format("x = {}/10", dice(20, 40)), dice);
    SCOPED_TRACE(source);
    const support::Compiled model(source);
    const RunOptions options{{7, Expr(9)}};
    semantics::System system = model.system();
    const ir::Trace exact = simulate(system, options);
    TraceRecorder recorder(model.program, options.bound);
    execute(system, options,
            withHandover(system, options, forced,
                         std::bind_front(&TraceRecorder::record, &recorder),
                         recorder.trace().warnings));
    ASSERT_EQ(recorder.trace().phases.size(), exact.phases.size());
    const Rational tight = Rational(10).pow(-18);
    for (size_t k = 0; k < exact.phases.size(); ++k) {
      const ir::Phase &phase = recorder.trace().phases[k];
      EXPECT_EQ(phase.ending, exact.phases[k].ending);
      EXPECT_EQ(phase.dropped, exact.phases[k].dropped);
      expectInside(phase.start, exact.phases[k].start.exact.value(), tight);
      if (phase.isInstant)
        expectInside(phase.values, exact.phases[k].values, tight);
      else
        expectSlicesHold(phase, exact.phases[k]);
    }
  }
}

TEST(Enclosures, HoldEachRunOfABox) {
  Dice dice(2);
  for (int round = 0; round < 2 * familyCount; ++round) {
    const long low = dice(200, 380);
    const Rational time(dice(10, 35), 10);
    const Dice same = dice;
    const std::string source =
        randomModel(round % familyCount, fmt::format("{}/100 <= x <= {}/100", low, low + 10), dice);
    SCOPED_TRACE(source + " at " + time.toString());
    support::Compiled box(source);
    const ir::Snapshots enclosed = enclosedStates(box, time);
    for (const long start : {low, low + 3, low + 10}) {
      Dice again = same;
      const support::Compiled point(
          randomModel(round % familyCount, fmt::format("x = {}/100", start), again));
      int count = 0;
      for (const ir::Snapshot &state : enclosed.states) {
        if (!contains(state.region, Rational(start, 100)))
          continue;
        ++count;
        // Next to a jump, an enclosure covers both sides, and the variables of both.
        expectInside(state.values, exactState(point, time), 100);
      }
      EXPECT_EQ(count, 1);
    }
  }
}

TEST(Enclosures, NeverContradictAnExactVerdict) {
  Dice dice(3);
  int decided = 0;
  for (int round = 0; round < 9; ++round) {
    const int family = std::array{0, 4, 5}.at(static_cast<size_t>(round % 3));
    const std::string source = randomModel(family, "2.5 <= x <= 3", dice);
    const std::string goal = fmt::format("x {} {}/10 & t > {}/10",
                                         round % 2 == 0 ? "=" : ">=", dice(5, 28), dice(8, 14));
    SCOPED_TRACE(testing::Message() << source << " reaching " << goal);
    support::Compiled model(source);
    Query query{Query::Kind::Reach, model.guard(goal), goal, {std::nullopt, Expr(Rational(3, 2))}};
    semantics::System system = model.system();
    const ir::Verdict exact = answer(system, query);
    query.enclosure = forced;
    const ir::Verdict enclosed = answer(system, query);
    ASSERT_TRUE(exact.findings().undecided.isEmpty());
    EXPECT_TRUE(enclosed.findings().usesEnclosures);
    EXPECT_TRUE(enclosed.findings().region.without(exact.findings().region).isEmpty());
    EXPECT_TRUE(exact.findings()
                    .region.without(enclosed.findings().region)
                    .without(enclosed.findings().undecided)
                    .isEmpty());
    decided += enclosed.answer() == exact.answer() ? 1 : 0;
  }
  EXPECT_GE(decided, 8);
}

} // namespace
} // namespace hydlac::verify
