#include "algebra/stop.h"
#include "passes/automaton/compile.h"
#include "support/compiled.h"
#include "verify/strategy.h"

#include <gtest/gtest.h>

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
