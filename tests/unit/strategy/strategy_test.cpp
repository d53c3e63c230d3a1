#include "algebra/stop.h"
#include "passes/automaton/compile.h"
#include "support/compiled.h"
#include "verify/strategy.h"

#include <gtest/gtest.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using ir::Answer;
using Names = std::vector<std::string>;

const char *const sawtooth = "x = 0, [](x' = 1) << [](x- = 4 => x = 0).";

/// A question about all time.
class Question {
public:
  Question(const std::string &source, const std::string &property)
      : model_(source), system_(model_.system()), subject_(system_, [this] {
          return passes::compileAutomaton(model_.program, model_.diagnostics);
        }) {
    task = {.query = {.condition = model_.guard(property), .text = property},
            .subject = &subject_,
            .isForAllTime = true};
  }

  ir::Verdict decideBy(std::string_view engine) { return decide(task, enginesFor(task, engine)); }

  Task task;

private:
  support::Compiled model_;
  semantics::System system_;
  Subject subject_;
};

/// Takes steps of the given costs, and writes its letter in `log` at each.
class ScriptedEngine : public Engine {
public:
  ScriptedEngine(char letter, std::vector<Work> costs, std::string &log,
                 std::function<StepResult()> result)
      : letter_(letter), costs_(std::move(costs)), log_(log), result_(std::move(result)) {}

  [[nodiscard]] std::optional<Work> nextCost(const ir::Findings & /*known*/) const override {
    return steps_ < costs_.size() ? std::optional(costs_[steps_]) : std::nullopt;
  }
  StepResult step(const ir::Findings & /*known*/) override {
    ++steps_;
    log_ += letter_;
    return result_();
  }

private:
  char letter_;
  std::vector<Work> costs_;
  std::string &log_;
  std::function<StepResult()> result_;
  size_t steps_ = 0;
};

class Scripted : public testing::Test {
protected:
  void add(char letter, std::vector<Work> costs, std::function<StepResult()> result) {
    engines_.push_back(
        std::make_unique<ScriptedEngine>(letter, std::move(costs), log, std::move(result)));
  }
  std::function<StepResult()> failing(const std::string &reason, size_t checked = 0) {
    return [this, reason, checked] { return nothingDecided(task(), reason, {.phases = checked}); };
  }
  ir::Verdict run() { return decide(task(), std::move(engines_)); }
  const Task &task() { return question_.task; }

  std::string log;

private:
  Question question_{sawtooth, "x <= 4"};
  Engines engines_;
};

TEST_F(Scripted, TheCheapestStepComesFirstAndTheDearestNever) {
  add('a', {10, 100, 1e12}, failing(""));
  add('b', {1, 50, 100}, failing(""));
  EXPECT_EQ(run().answer(), Answer::Unknown);
  EXPECT_EQ(log, "babab");
}

TEST_F(Scripted, AProofEndsTheWork) {
  add('a', {1, 3}, failing("no luck"));
  add('b', {2}, [&] { return provedForAllTime(task(), ir::ClosedPhaseGraph{2}); });
  EXPECT_EQ(run().answer(), Answer::Holds);
  EXPECT_EQ(log, "ab");
}

TEST_F(Scripted, WhatOneEngineFoundOutlivesTheFailureOfAnother) {
  add('a', {1}, failing("too deep", 16));
  add('b', {2, 3},
      []() -> StepResult { throw algebra::Undecided(algebra::Undecided::Cause::Sign, "no sign"); });
  add('c', {4}, failing("too deep", 8));
  const ir::Verdict verdict = run();
  EXPECT_EQ(log, "abc");
  EXPECT_EQ(verdict.findings().reason, "too deep; no sign");
  EXPECT_EQ(verdict.findings().checked.phases, 16U);
}

TEST_F(Scripted, AStopEndsAllEngines) {
  add('a', {1}, [&]() -> StepResult {
    algebra::requestStop(algebra::Stopped::Cause::Timeout);
    return nothingDecided(task(), "");
  });
  add('b', {2}, failing(""));
  const ir::Verdict verdict = run();
  algebra::clearStopRequest();
  EXPECT_EQ(log, "a");
  EXPECT_EQ(verdict.findings().reason, "the time limit ran out");
}

TEST_F(Scripted, ABugIsNoVerdict) {
  add('a', {1}, []() -> StepResult { throw algebra::InternalError("broken"); });
  EXPECT_THROW(run(), algebra::InternalError);
}

/// What the strategy says if its one engine claims an invariant, whatever the property.
ir::Verdict afterClaimedProof(Question &question) {
  Engines engines;
  engines.push_back(singleStep(
      [&]() -> StepResult { return provedForAllTime(question.task, ir::InductiveInvariant{}); }));
  return decide(question.task, std::move(engines));
}

bool reportsBug(const ir::Verdict &verdict) {
  return llvm::any_of(verdict.findings().warnings, [](const std::string &warning) {
    return warning.find("a bug in hydlac") != std::string::npos;
  });
}

TEST(SecondCheck, ARunOverrulesAWrongProof) {
  // x + t stays below 12 until t = 8. Then x = t - 8, so the sum reaches 13 at t = 21/2.
  Question question(sawtooth, "x + t < 13");
  const ir::Verdict verdict = afterClaimedProof(question);
  ASSERT_EQ(verdict.answer(), Answer::Violated);
  EXPECT_EQ(verdict.witness()->time.exact, ir::Expr(21) / 2);
  EXPECT_TRUE(reportsBug(verdict));
}

TEST(SecondCheck, AlsoWithoutClosedForms) {
  // x' > 1/2 while x <= 1, so x passes 1/4 before t = 1/2.
  Question question("x = 0, [](x' = 2 - sin(x)^2 - x^3/3).", "x < 1/4");
  const ir::Verdict verdict = afterClaimedProof(question);
  EXPECT_EQ(verdict.answer(), Answer::Violated);
  EXPECT_TRUE(reportsBug(verdict));
}

TEST(SecondCheck, ARightProofStands) {
  Question question(sawtooth, "x <= 4");
  const ir::Verdict verdict = afterClaimedProof(question);
  EXPECT_EQ(verdict.answer(), Answer::Holds);
  EXPECT_FALSE(reportsBug(verdict));
}

/// Each second, n becomes 2n or 2n + 1, so there are 2^k runs of k seconds.
const char *const binary = "n = 1 & c = 0, [](c' = 1) << [](c- = 1 => c = 0),"
                           "[](n' = 0) << ([](c- = 1 => n = 2*n-), [](c- = 1 => n = 2*n- + 1))"
                           " << $TRUE.";

Question &within(Question &question, long time) {
  question.task.isForAllTime = false;
  question.task.query.bound.time = ir::Expr(time);
  return question;
}

TEST(Deepening, FindsAShallowWitnessBehindManyRuns) {
  // 5 and 6 are 101 and 110 in binary: two jumps, which neither extreme run makes.
  for (const char *property : {"n != 5", "n != 6"}) {
    Question question(binary, property);
    const ir::Verdict verdict = within(question, 60).decideBy("");
    ASSERT_EQ(verdict.answer(), Answer::Violated);
    EXPECT_EQ(verdict.witness()->time.exact, ir::Expr(2));
    EXPECT_EQ(verdict.findings().bound.phases, std::nullopt);
  }
}

TEST(Deepening, EndsWhereRunsKeepDrawingParameters) {
  // The timer is wound at t = 2 and may then be above 2. Ever shorter windings fit before t = 5.
  Question question("x = 2, [](x' = -1) << [](x- = 0 => 0 < x < 3).", "x <= 2");
  const ir::Verdict verdict = within(question, 5).decideBy("");
  ASSERT_EQ(verdict.answer(), Answer::Violated);
  EXPECT_EQ(verdict.findings().reason, "the search spent its budget");
  EXPECT_FALSE(verdict.findings().undecided.isEmpty());
}

TEST(Deepening, RunsThatAProbeFollowedToTheirEndAreDecided) {
  // The timer is wound to p at t = 2 and runs out at t = 2 + p. With 1 < p <= 2 that is after the
  // limit, so the property holds; with p < 1 it is wound again, perhaps without end.
  Question question("x = 2, [](x' = -1) << [](x- = 0 => 0 < x < 3).", "x <= 2");
  const ir::Findings found = within(question, 3).decideBy("").findings();
  const auto isUndecidedAt = [&](const algebra::Rational &first) {
    const auto there =
        ir::Formula::compare(found.parameters.at(0), algebra::Relation::Equal, first);
    return !found.undecided.restrictedTo(there).isEmpty();
  };
  EXPECT_TRUE(isUndecidedAt(algebra::Rational(1) / 2));
  EXPECT_FALSE(isUndecidedAt(algebra::Rational(3) / 2));
  EXPECT_FALSE(isUndecidedAt(-1));
}

TEST(Deepening, AStopDoesNotWithdrawAShallowWitness) {
  Question question(binary, "n != 6");
  algebra::requestStop(algebra::Stopped::Cause::Timeout);
  const ir::Verdict verdict = within(question, 60).decideBy("");
  EXPECT_TRUE(algebra::stopRequested());
  algebra::clearStopRequest();
  ASSERT_EQ(verdict.answer(), Answer::Violated);
  EXPECT_EQ(verdict.witness()->time.exact, ir::Expr(2));
}

TEST(Deepening, AStopAtAnyPointKeepsTheWitness) {
  // The ball starts below 5 and only falls at first; y' passes -8 if it starts above 16/5.
  const char *const ball = "1 < y < 5 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -y'-).";
  const auto decideWithStopAfter = [&](size_t work) {
    Question question(ball, "y' > -8");
    algebra::callAtSafePoint(algebra::countedWork() + work,
                             [] { algebra::requestStop(algebra::Stopped::Cause::Interrupt); });
    const Answer answer = within(question, 2).decideBy("").answer();
    const bool wasStopped = algebra::stopRequested().has_value();
    algebra::callAtSafePoint(0, nullptr);
    algebra::clearStopRequest();
    EXPECT_EQ(answer, Answer::Violated) << work;
    return wasStopped;
  };
  size_t work = 1;
  while (decideWithStopAfter(work))
    work += 1 + work / 8;
  EXPECT_GT(work, 10U);
}

TEST(Engines, EachTakesOnlyItsOwnKindOfTask) {
  Question question(sawtooth, "x <= 4");
  EXPECT_EQ(engineNamesFor(question.task), (Names{"exact", "enclosure", "induction", "folding"}));
  question.task.isForAllTime = false;
  EXPECT_EQ(engineNamesFor(question.task), (Names{"exact", "enclosure"}));
  question.task.query.kind = ir::QuestionKind::Equivalence;
  EXPECT_EQ(engineNamesFor(question.task), (Names{"exact", "equivalence"}));
}

TEST(Engines, EachGivesItsOwnKindOfProof) {
  Question question(sawtooth, "x <= 4");
  const ir::Verdict induced = question.decideBy("induction");
  ASSERT_EQ(induced.answer(), Answer::Holds);
  EXPECT_TRUE(std::holds_alternative<ir::InductiveInvariant>(*induced.proof()));
  const ir::Verdict folded = question.decideBy("folding");
  ASSERT_EQ(folded.answer(), Answer::Holds);
  EXPECT_TRUE(std::holds_alternative<ir::ClosedPhaseGraph>(*folded.proof()));

  const ir::Verdict followed =
      Question("x = 0, [](t < 2 => x' = 1), [](t >= 2 => x' = 0).", "x <= 2").decideBy("exact");
  ASSERT_EQ(followed.answer(), Answer::Holds);
  EXPECT_TRUE(std::get<ir::ExhaustiveSearch>(*followed.proof()).coversAllTime());
}

TEST(Engines, OnlyRunsRefute) {
  // x = t until it reaches 4.
  Question question(sawtooth, "x < 3");
  EXPECT_EQ(question.decideBy("induction").answer(), Answer::Unknown);
  EXPECT_EQ(question.decideBy("folding").answer(), Answer::Unknown);
  const ir::Verdict verdict = question.decideBy("");
  ASSERT_EQ(verdict.answer(), Answer::Violated);
  EXPECT_EQ(verdict.witness()->time.exact, ir::Expr(3));
}

TEST(Engines, NoneProvesAPropertyWithNoValue) {
  // The root is not real while x is above 3.
  Question question(sawtooth, "sqrt(3 - x) < 2");
  for (const std::string &engine : engineNamesFor(question.task))
    EXPECT_EQ(question.decideBy(engine).answer(), Answer::Unknown) << engine;
}

} // namespace
} // namespace hydlac::verify
