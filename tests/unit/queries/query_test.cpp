#include "algebra/logic/domain.h"
#include "algebra/term/print.h"
#include "support/compiled.h"
#include "verify/query/query.h"
#include "verify/run/recorders.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

namespace hydlac::verify {
namespace {

using algebra::parseExpr;
using algebra::Rational;
using ir::Answer;
using ir::Expr;

ir::RunBound phases(size_t count) { return {count, std::nullopt}; }
ir::RunBound until(const Expr &time) { return {std::nullopt, time}; }

class Model {
public:
  explicit Model(const std::string &source) : compiled_(source), system_(compiled_.system()) {}

  Query query(Query::Kind kind, const std::string &text, const ir::RunBound &bound) {
    return {kind, compiled_.guard(text), text, bound};
  }
  ir::Verdict check(const std::string &text, const ir::RunBound &bound) {
    return answer(system_, query(Query::Kind::Check, text, bound));
  }
  ir::Verdict reach(const std::string &text, const ir::RunBound &bound) {
    return answer(system_, query(Query::Kind::Reach, text, bound));
  }

  /// Whether a simulation with the parameters fixed, in which `goal` is an event, meets it.
  bool simulationMeets(const std::string &goal, const ir::RunBound &bound,
                       const algebra::Point &point) {
    RunOptions options{bound, true, !compiled_.guard(goal), point, true};
    bool isMet = false;
    execute(system_, options, [&](const ExactPhase &phase) {
      EXPECT_NE(phase.ending, ir::Ending::Undecided) << phase.reason;
      isMet = isMet || phase.ending == ir::Ending::Assertion;
      return Continuation();
    });
    return isMet;
  }

  semantics::System &system() { return system_; }

private:
  support::Compiled compiled_;
  semantics::System system_;
};

std::string intervalsOf(const algebra::Region &region, const ir::Verdict &verdict) {
  std::string text;
  for (const algebra::Cell &cell : region.cells(verdict.findings().parameters))
    for (const auto &[symbol, lower, upper] : cell)
      text +=
          fmt::format("{}{}, {}{}", lower.value().closed ? "[" : "(", toString(lower.value().value),
                      toString(upper.value().value), upper.value().closed ? "]" : ")");
  return text;
}
std::string intervalsOf(const ir::Verdict &verdict) {
  return intervalsOf(verdict.findings().region, verdict);
}

Expr timeOf(const ir::Verdict &verdict) { return verdict.witness()->time.exact.value(); }

std::string ball(const std::string &start, const std::string &restitution = "1/2") {
  return fmt::format("{}, [](y'' = -2) << [](y- = 0 => y' = -{} * y'-).", start, restitution);
}

// It lands at t = 2, 3, 7/2, ..., so at x = 2v, 3v, 7v/2, ...
const std::string toss = "x = 0 & 1 <= x' <= 8 & [](x'' = 0). " + ball("y = 0 & y' = 2");

const std::string room = R"(temp = 20 & on = 0,
  [](on = 0 => temp' = 10 - temp) & [](on = 1 => temp' = 30 - temp),
  [](on' = 0) << ([](on- = 0 & temp- = 18 => on = 1), [](on- = 1 & temp- = 22 => on = 0)).)";

const std::string walk = R"(x = 0 & c = 0. RING <=> [](c- = 1 => c = 0). [](c' = 1) << RING.
  [](x' = 0) << ([](c- = 1 => x = x- - 1), [](c- = 1 => x = x- + 1)) << RING.)";

TEST(Reach, GivesTheRegionOfEachBehaviour) {
  Model model(toss);
  const ir::Verdict verdict = model.reach("y = 0 & 6 <= x < 7", phases(7));
  EXPECT_EQ(verdict.answer(), Answer::Reachable);
  EXPECT_EQ(intervalsOf(verdict), "[12/7, 7/3)[3, 7/2)");
  ASSERT_EQ(verdict.findings().behaviours.size(), 3U);
  EXPECT_EQ(intervalsOf(verdict.findings().behaviours[1].region, verdict), "[2, 7/3)");
  EXPECT_EQ(verdict.findings().behaviours[1].jumps.size(), 1U);
  EXPECT_EQ(timeOf(verdict), Expr(2));
}

TEST(Reach, FindsASinglePoint) {
  const ir::Verdict verdict = Model(ball("1 < y < 9 & y' = 0")).reach("y = 0 & t = 2", phases(3));
  EXPECT_EQ(intervalsOf(verdict), "[4, 4]");
}

TEST(Reach, OrdersCrossingsAtAngles) {
  // The circle of radius r passes through the corner (3, 4) at r = 5.
  Model model("1 < x < 9 & y = 0 & [](x' = -y & y' = x).");
  EXPECT_EQ(intervalsOf(model.reach("x > 3 & y > 4", until(4))), "(5, 9)");
}

TEST(Check, SeesATouchInsideAFlow) {
  Model model(ball("y = 0 & y' = 2"));
  EXPECT_EQ(model.check("y <= 1", phases(20)).answer(), Answer::Holds);
  EXPECT_EQ(timeOf(model.check("y < 1", phases(20))), Expr(1));
}

TEST(Check, CrossesExponentialFlowsInClosedForm) {
  Model model(room);
  EXPECT_EQ(model.check("18 <= temp <= 22", phases(40)).answer(), Answer::Holds);
  EXPECT_EQ(algebra::sign(timeOf(model.check("temp < 21", phases(40))) - parseExpr("log(5/3)")), 0);
}

TEST(Check, GivesARationalTimeWhereThereIsNoFirst) {
  const Expr time = timeOf(Model("x = 0 & [](x' = 1).").check("x^2 <= 2 | x > 3/2", phases(2)));
  ASSERT_NE(time.asRational(), nullptr);
  EXPECT_GT(algebra::sign(time * time - 2), 0);
  EXPECT_LE(*time.asRational(), Rational(3, 2));
}

TEST(Check, IncludesTheTimeLimitButNotTheNextPhase) {
  Model line("x = 0 & [](x' = 1).");
  EXPECT_EQ(line.check("x < 3", until(3)).answer(), Answer::Violated);
  EXPECT_EQ(line.check("x <= 3", until(3)).answer(), Answer::Holds);
  Model drop(ball("y = 1 & y' = 0"));
  EXPECT_EQ(drop.check("y > 0", phases(2)).answer(), Answer::Holds);
  EXPECT_EQ(drop.check("y > 0", phases(3)).answer(), Answer::Violated);
  EXPECT_EQ(drop.check("y' > -2", until(1)).answer(), Answer::Holds);
}

TEST(Check, EndsOnAnEndlessOscillation) {
  Model model("x = 1 & x' = 0 & [](x'' = -x).");
  EXPECT_EQ(model.check("x < 4/5 | x' < 4/5", phases(2)).answer(), Answer::Holds);
  EXPECT_EQ(model.check("x < 1/2 | x' < 1/2", phases(2)).answer(), Answer::Violated);
}

TEST(Check, FollowsEveryChoiceAndReportsTheEarliestRun) {
  Model model(walk);
  EXPECT_EQ(timeOf(model.check("-4 < x < 2", until(6))), Expr(2));
  EXPECT_EQ(timeOf(model.check("-2 < x < 4", until(6))), Expr(2));
  EXPECT_EQ(model.check("-6 <= x <= 6", until(6)).answer(), Answer::Holds);
}

TEST(Check, SkipsAValueThatIsAbsentAtAnInstant) {
  Model model(ball("y = 1 & y' = 0"));
  EXPECT_EQ(model.check("y'' = -2", phases(8)).answer(), Answer::Holds);
  EXPECT_EQ(model.reach("y'' != -2", phases(8)).answer(), Answer::Unreachable);
}

TEST(Check, TestsAFreeInitialValueAtTimeZero) {
  Model model("[](y' = -1).");
  const ir::Verdict verdict = model.check("y < 1", until(2));
  const algebra::Range range =
      verdict.findings().region.cells(verdict.findings().parameters).at(0).at(0);
  EXPECT_EQ(range.lower.value().value, Expr(1));
  EXPECT_TRUE(range.lower.value().closed);
  EXPECT_EQ(timeOf(verdict), Expr());
  EXPECT_EQ(model.check("y < 1", phases(1)).answer(), Answer::Violated);
}

TEST(Check, IsUnknownWhereThePropertyHasNoValue) {
  Model model("x = 0 & [](x' = 1).");
  EXPECT_EQ(model.check("sqrt(1 - x) < 2", until(5)).answer(), Answer::Unknown);
  EXPECT_EQ(model.check("x > 1 | sqrt(1 - x) < 2", until(5)).answer(), Answer::Holds);
}

TEST(Check, ComparesADampedWaveAtItsTurningPoints) {
  // The first trough is at t = pi, where x = -x(0) / e^pi.
  const ir::Verdict verdict =
      Model("10 < x < 30 & x' = 0 & [](x'' = -2 * x' - 2 * x).").check("x > -1", until(9));
  const algebra::Range range =
      verdict.findings().region.cells(verdict.findings().parameters).at(0).at(0);
  EXPECT_EQ(range.lower.value().value, algebra::exp(algebra::pi()));
  EXPECT_TRUE(range.lower.value().closed);
}

TEST(Check, ProjectsTheTimeAwayFromACubic) {
  // x = t^3 - 3 * a^2 * t has its minimum -2 * a^3 at t = a.
  Model model("0 < a < 3 & [](a' = 0) & x = 0 & [](x' = 3 * t^2 - 3 * a^2).");
  EXPECT_EQ(intervalsOf(model.check("x > -2", until(5))), "[1, 3)");
}

TEST(Check, FollowsRunsThatMeetOnlyOnce) {
  Model model(walk);
  EXPECT_EQ(model.check("x <= 40", until(40)).answer(), Answer::Holds);
  EXPECT_EQ(timeOf(model.check("x != 2 | t < 40", until(40))), Expr(40));
}

TEST(Check, IsUnknownWhereARunNeverReachesTheBound) {
  EXPECT_EQ(Model(ball("y = 1 & y' = 0")).check("y >= 0", until(5)).answer(), Answer::Unknown);
  const ir::Verdict stuck = Model("0 < x < 4 & [](x' = 1) & [](x < 5).").check("x > 0", until(2));
  EXPECT_EQ(stuck.answer(), Answer::Unknown);
  EXPECT_EQ(intervalsOf(stuck.findings().undecided, stuck), "[3, 4)");
}

TEST(Check, UsesTheBoundsOfAnUndeterminedVariable) {
  Model model("x = 0 & [](x' = 1) & u = 0 & [](0 <= u <= 1).");
  EXPECT_EQ(model.check("u <= 1", until(2)).answer(), Answer::Holds);
  EXPECT_EQ(model.check("u < 1/2", until(2)).answer(), Answer::Violated);
}

TEST(Check, KeepsARegionWithNoClosedFormBetweenBoxes) {
  Model model("0 < a < 2 & [](a' = 0) & [](b = a + E^a).");
  const ir::Verdict verdict = model.check("b < 4", phases(2));
  EXPECT_EQ(verdict.answer(), Answer::Violated);
  // a + e^a = 4 at a = 1.0737...
  const auto isIn = [&](const algebra::Region &region, long thousandths) {
    return holdsAt(region.formula(),
                   {{verdict.findings().parameters[0], Rational(thousandths, 1000)}});
  };
  EXPECT_TRUE(isIn(verdict.findings().region, 1074));
  EXPECT_FALSE(isIn(verdict.findings().region.unitedWith(verdict.findings().undecided), 1073));
}

TEST(Conclusion, JoinsSurveysOfPartsOfTheTree) {
  Model model("1 < y < 9 & y' = 0 & n = 0, ([](y'' = -2), [](n' = 0)) << "
              "[](y- = 0 => y' = -y'- / 2 & n = n- + 1).");
  Query query = model.query(Query::Kind::Reach, "t = 3 & n = 1", until(Rational(3)));
  query.bound = phases(6);
  const ir::Verdict whole = answer(model.system(), query);
  std::vector<ir::Findings> parts;
  for (const bool isLow : {true, false}) {
    query.explore = [&](semantics::System &system, const RunOptions &options,
                        const ExactObserver &observer) {
      execute(system, options, [&](const ExactPhase &phase) {
        Continuation next = observer(phase);
        const auto low = ir::Formula::compare(phase.parameters[0], algebra::Relation::Less, 5);
        if (phase.number == 1)
          next.region = phase.region.restrictedTo(isLow ? low : !low);
        return next;
      });
    };
    parts.push_back(searchBounded(model.system(), query));
  }
  // The first two landings are at sqrt(y) and 2 * sqrt(y).
  EXPECT_EQ(intervalsOf(whole), "(9/4, 9)");
  EXPECT_EQ(intervalsOf(conclude(model.system(), query, parts)), "(9/4, 9)");
}

TEST(Mutation, MakingASafeModelUnsafeFlipsTheVerdict) {
  struct Mutation {
    std::string source, property, from, to;
  };
  for (const auto &[source, property, from, to] : std::vector<Mutation>{
           {ball("2 <= y <= 4 & y' = 0", "1"), "0 <= y <= 4", "-1 *", "-1.001 *"},
           {ball("2 <= y <= 4 & y' = 0", "1"), "0 <= y <= 4", "y- = 0", "y- = -0.001"},
           {ball("2 <= y < 4 & y' = 0", "1"), "y < 4", "y < 4", "y <= 4"},
           {room, "18 <= temp <= 22", "temp- = 22", "temp- = 22.0001"},
           {room, "18 <= temp <= 22", "30 - temp", "17 - temp"},
           {walk, "x <= 5", "x- + 1", "x- + 1.01"}}) {
    std::string mutant = source;
    mutant.replace(mutant.find(from), from.size(), to);
    EXPECT_EQ(Model(source).check(property, phases(12)).answer(), Answer::Holds) << source;
    EXPECT_EQ(Model(mutant).check(property, phases(12)).answer(), Answer::Violated) << mutant;
  }
}

/// Points inside each cell, on its ends and just to either side of them, and anywhere.
std::vector<algebra::Point> probesOf(const ir::Verdict &verdict, std::mt19937 &random) {
  std::vector<algebra::Point> points;
  const Rational nudge(1, 1'000'000);
  for (const algebra::Region *region : {&verdict.findings().region, &verdict.findings().domain})
    for (const algebra::Cell &cell : region->cells(verdict.findings().parameters))
      for (size_t count = 0; count < 6; ++count) {
        algebra::Point &point = points.emplace_back();
        for (const auto &[symbol, lower, upper] : cell) {
          const Expr low = valueAt(lower.value().value, point);
          const Expr high = valueAt(upper.value().value, point);
          const Expr inside =
              low + (high - low) * Rational(static_cast<long>(random() % 15 + 1), 16);
          const std::vector<Expr> choices{inside, inside, low, high, low - nudge, high + nudge};
          point.emplace_back(symbol, choices[random() % choices.size()]);
        }
      }
  std::erase_if(points, [&](const auto &point) {
    return !holdsAt(verdict.findings().domain.formula(), point);
  });
  return points;
}

TEST(Property, SimulationConfirmsPointsInsideAndOutsideEachRegion) {
  std::mt19937 random(7);
  const auto pick = [&](unsigned low, unsigned high) { return low + random() % (high - low + 1); };
  size_t inside = 0;
  size_t outside = 0;
  for (size_t round = 0; round < 24; ++round) {
    const std::vector<std::string> sources{
        "x = 0 & [](x' = 1). " + ball(fmt::format("1 <= y <= {} & y' = 0", pick(3, 9)), "3/4"),
        "x = 0 & 1 <= x' < 3 & [](x'' = 0). " + ball("y = 0 & 3/2 < y' <= 4"),
        fmt::format(
            "x = 0 & 1 <= y <= 5 & [](x' = 1), [](y' = -y / {}) << [](x- = 1 => y = y- + 1).",
            pick(1, 3))};
    const std::vector<std::string> goals{
        fmt::format("y = 0 & {} <= x < {}", pick(1, 3), pick(4, 5)),
        fmt::format("y > {} & x >= {}", pick(1, 2), pick(1, 3)),
        fmt::format("x = {} & y <= {}/2", pick(1, 3), pick(1, 4)),
        fmt::format("y' < -{} | y >= 4 & x > 1", pick(2, 4))};
    const std::string &source = sources[round % sources.size()];
    const std::string &goal = goals[round % goals.size()];
    SCOPED_TRACE(fmt::format("{} reaches {}", source, goal));
    Model model(source);
    const ir::Verdict verdict = model.reach(goal, until(2));
    for (const algebra::Point &point : probesOf(verdict, random)) {
      if (holdsAt(verdict.findings().undecided.formula(), point))
        continue;
      const bool isInside = holdsAt(verdict.findings().region.formula(), point);
      ++(isInside ? inside : outside);
      ASSERT_EQ(model.simulationMeets(goal, until(2), point), isInside);
    }
  }
  EXPECT_GT(inside, 30U);
  EXPECT_GT(outside, 30U);
}

} // namespace
} // namespace hydlac::verify
