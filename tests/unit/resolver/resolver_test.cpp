// The resolver alone: a test plays the executor, and says what the state is at each step.

#include "algebra/number/numeric.h"
#include "algebra/term/print.h"
#include "support/compiled.h"

#include <gtest/gtest.h>
#include <llvm/ADT/StringExtras.h>

#include <map>

namespace hydlac::semantics {
namespace {

using algebra::parseExpr;
using Texts = std::vector<std::string>;

/// Answers from the values that a test gives, such as `{{"y", 0}, {"y'", -10}}`.
class ScriptedOracle final : public Oracle {
public:
  ScriptedOracle(std::initializer_list<std::pair<const std::string, int>> values = {})
      : values_(values) {}

  bool holds(const Formula &question) override {
    asked.push_back(algebra::toString(question));
    return question.evaluate([&](const Expr &value) { return algebra::sign(evaluate(value)); });
  }
  bool refutes(const Formula &question) override { return !holds(question); }

  /// It throws for a symbol that the script has no value for.
  [[nodiscard]] Expr evaluate(const Expr &value) const {
    return value.substitute([&](Symbol symbol) {
      return std::optional<Expr>(values_.at(symbol.present().toString()));
    });
  }

  Texts asked;

private:
  std::map<std::string, int> values_;
};

/// A program as one component.
class Subject {
public:
  explicit Subject(std::string_view source, const ResolverOptions &options = {})
      : compiled_(source, false), system_(compiled_.system(options)) {}

  Dynamics *operator->() { return system_.components.front().get(); }

  std::vector<Instant> starts() {
    ScriptedOracle oracle{{"t", 0}};
    return (*this)->resolveStart(oracle);
  }
  Interval after(const Instant &instant, ScriptedOracle state) {
    return *only((*this)->resolveInterval(instant, state));
  }
  Interval firstInterval(ScriptedOracle state) { return after(only(starts()), std::move(state)); }
  Instant ending(const Interval &interval, ScriptedOracle state,
                 const std::vector<SurfaceId> &touched = {}) {
    return only((*this)->resolveInstant(interval, touched, state));
  }
  bool isEvent(const Interval &interval, ScriptedOracle state) {
    return (*this)->isEvent(interval, {}, state);
  }

  std::string valueOf(const Resolution &phase, std::string_view variable) {
    const Slot slot = (*this)->slotOf(parseExpr(variable).asSymbol()).value();
    return phase.values.lookup(slot) ? algebra::toString(*phase.values[slot]) : "none";
  }
  [[nodiscard]] std::string names(const ModuleSet &modules) const {
    Texts sorted = ir::namesOf(compiled_.program, modules);
    llvm::sort(sorted);
    return llvm::join(sorted, " ");
  }

private:
  template <class T> static T only(const std::vector<T> &results) {
    EXPECT_EQ(results.size(), 1U);
    return results.at(0);
  }

  support::Compiled compiled_;
  System system_;
};

std::string term(std::string_view text) { return algebra::toString(parseExpr(text)); }

constexpr std::string_view ball = "DROP <=> y = 5 & y' = 0. FALL <=> [](y'' = -10)."
                                  "HIT <=> [](y- = 0 => y' = -y'-/2). DROP, FALL << HIT.";

TEST(MaximalSets, AdoptAllThatIsConsistent) {
  Subject subject("A <=> x = 1. B <=> y = x + 1. R <=> x > 0. (A, B) << R.");
  const std::vector<Instant> starts = subject.starts();
  ASSERT_EQ(starts.size(), 1U);
  EXPECT_EQ(subject.names(starts[0].dropped), "");
  EXPECT_EQ(subject.valueOf(starts[0], "y"), "2");
}

TEST(MaximalSets, AreSeveralWhereUnrankedModulesConflict) {
  Subject subject("A <=> x = 1. B <=> x = 2. R <=> x > 0. (A, B) << R.");
  Texts found;
  for (const Instant &start : subject.starts())
    found.push_back(subject.names(start.dropped) + ": " + subject.valueOf(start, "x"));
  EXPECT_EQ(found, (Texts{"A: 2", "B: 1"}));
}

TEST(MaximalSets, LoseAllThatIsWeakerThanADroppedModule) {
  Subject subject("A <=> y = 1. B <=> x = 2. R <=> x = 3. A << B << R.");
  const std::vector<Instant> starts = subject.starts();
  ASSERT_EQ(starts.size(), 1U);
  EXPECT_EQ(subject.names(starts[0].dropped), "A B");
  EXPECT_EQ(subject.valueOf(starts[0], "x"), "3");
  EXPECT_EQ(subject.valueOf(starts[0], "y"), "none");
}

TEST(Conflicts, NameOnlyTheModulesToBlame) {
  Subject subject("A <=> x = 1. B <=> x = 2. C <=> y = 3. A, B, C.");
  const std::vector<Instant> starts = subject.starts();
  ASSERT_EQ(starts.size(), 1U);
  EXPECT_FALSE(starts[0].isSolved);
  EXPECT_EQ(subject.names(starts[0].conflict), "A B");
}

TEST(NoSolution, AnEquationWithNoRealRoot) {
  EXPECT_FALSE(Subject("x^2 = -1.").starts().at(0).isSolved);
}

TEST(NoSolution, AFlowThatWouldLeaveItsBound) {
  Subject subject("x = 0, [](x' = 1), [](x <= 2).");
  const Interval rising = subject.firstInterval({{"x", 0}});
  EXPECT_FALSE(subject.isEvent(rising, {{"x", 1}}));
  EXPECT_TRUE(subject.isEvent(rising, {{"x", 2}}));
  const Instant atBound = subject.ending(rising, {{"x", 2}});
  ASSERT_TRUE(atBound.isSolved);
  EXPECT_FALSE(subject.after(atBound, {{"x", 2}}).isSolved);
}

TEST(LeftLimitGuards, AreOffAtTimeZero) {
  Subject subject("x = 0, [](x' = 1), [](x- = 0 => y = 1).");
  const Instant start = subject.starts().at(0);
  EXPECT_EQ(subject.names(start.fired), "");
  EXPECT_EQ(subject.valueOf(start, "y"), "none");
}

TEST(LeftLimitGuards, FireOnTheirSurfaceAndDropTheWeakerFlow) {
  Subject subject(ball);
  const Interval falling = subject.firstInterval({{"y", 5}, {"y'", 0}});
  EXPECT_EQ(subject.valueOf(falling, "y''"), "-10");
  EXPECT_FALSE(subject.isEvent(falling, {{"y", 3}, {"y'", -6}}));
  EXPECT_TRUE(subject.isEvent(falling, {{"y", 0}, {"y'", -10}}));
  const Instant hit = subject.ending(falling, {{"y", 0}, {"y'", -10}});
  EXPECT_EQ(subject.names(hit.fired), "HIT");
  EXPECT_EQ(subject.names(hit.dropped), "FALL");
  EXPECT_EQ(subject.valueOf(hit, "y'"), term("-(y'-)/2"));
  EXPECT_EQ(subject.valueOf(hit, "y''"), "none");
  EXPECT_EQ(subject.names(subject.after(hit, {{"y", 0}, {"y'", 5}}).dropped), "");
}

TEST(PresentGuards, SeeTheValueAfterAJump) {
  Subject subject(
      "x = 0, [](x' = 1) << [](x- = 2 => x = 7), [](x = 7 => y = 1), [](x = 2 => y = 0).");
  const Instant jump = subject.ending(subject.firstInterval({{"x", 0}}), {{"x", 2}});
  EXPECT_EQ(subject.valueOf(jump, "y"), "1");
}

TEST(Continuity, HoldsBelowTheHighestDerivative) {
  Subject subject(ball);
  const Interval falling = subject.firstInterval({{"y", 5}, {"y'", 0}});
  EXPECT_EQ(falling.states.size(), 2U);
  const Instant midair = subject.ending(falling, {{"y", 3}, {"y'", -6}});
  EXPECT_EQ(subject.valueOf(midair, "y"), "y-");
  EXPECT_EQ(subject.valueOf(midair, "y'"), "y'-");
  EXPECT_EQ(subject.valueOf(midair, "y''"), "-10");
}

TEST(Continuity, OfARequiredFlowForbidsAJump) {
  Subject subject("S <=> x = 0. F <=> [](x' = 1). J <=> [](x- = 2 => x = 0). S, F, J.");
  const Instant jump = subject.ending(subject.firstInterval({{"x", 0}}), {{"x", 2}});
  EXPECT_FALSE(jump.isSolved);
  EXPECT_EQ(subject.names(jump.conflict), "F J");
}

TEST(Continuity, MakesALeftLimitInAFlowTheValueItself) {
  Subject subject("z = 4, [](z' = -z-).");
  EXPECT_EQ(subject.valueOf(subject.firstInterval({{"z", 4}}), "z'"), "-z");
}

TEST(SeveralSolutions, AreSeveralCasesAndNoneJumpsToAnother) {
  Subject subject("[](x^2 = 4).");
  const std::vector<Instant> starts = subject.starts();
  Texts roots;
  for (const Instant &start : starts)
    roots.push_back(subject.valueOf(start, "x"));
  llvm::sort(roots);
  ASSERT_EQ(roots, (Texts{"-2", "2"}));
  for (const Instant &start : starts) {
    const std::string root = subject.valueOf(start, "x");
    EXPECT_EQ(subject.valueOf(subject.after(start, {{"x", std::stoi(root)}}), "x"), root);
  }
}

TEST(SeveralSolutions, OfARangeStayOneOpenValue) {
  const std::vector<Instant> starts = Subject("1 < x < 3.").starts();
  ASSERT_EQ(starts.size(), 1U);
  EXPECT_EQ(starts[0].open, std::vector{Symbol::variable("x")});
  EXPECT_EQ(starts[0].bounds, algebra::parseFormula("1 < x < 3"));
}

TEST(History, KeepsAConsequentAfterItsGuardHasPassed) {
  Subject subject("x = 0, [](x' = 1), [](x- = 1 => [](y = 7)).");
  const Interval before = subject.firstInterval({{"x", 0}});
  EXPECT_EQ(subject.valueOf(before, "y"), "none");
  const Interval later = subject.after(subject.ending(before, {{"x", 1}}), {{"x", 1}, {"y", 7}});
  EXPECT_EQ(later.history.persistent.size(), 1U);
  EXPECT_EQ(subject.valueOf(later, "y"), "7");
}

TEST(History, ARecursiveCallIsUnfoldedWithItsTypes) {
  Subject subject("STEP(n) <=> [](x- = n => \\c.(c = n & y = c & STEP(n + 1)))."
                  "x = 0, [](x' = 1), STEP(1).");
  const Instant first = subject.ending(subject.firstInterval({{"x", 0}}), {{"x", 1}});
  EXPECT_EQ(subject.valueOf(first, "y"), "1");
  const Instant second = subject.ending(subject.after(first, {{"x", 1}}), {{"x", 2}});
  EXPECT_EQ(subject.valueOf(second, "y"), "2");
}

TEST(Reuse, AsksTheSameQuestionsAndGivesTheSameResult) {
  for (const bool reuse : {true, false}) {
    Subject subject(ball, {.reuse = reuse});
    const Interval falling = subject.firstInterval({{"y", 5}, {"y'", 0}});
    ScriptedOracle fast{{"y", 0}, {"y'", -10}};
    ScriptedOracle slow{{"y", 0}, {"y'", -5}};
    const Instant first = subject->resolveInstant(falling, {}, fast).at(0);
    EXPECT_EQ(subject->statistics().reusedPhases, 0U);
    const Instant second = subject->resolveInstant(falling, {}, slow).at(0);
    EXPECT_EQ(subject->statistics().reusedPhases, reuse ? 1U : 0U);
    EXPECT_EQ(fast.asked, slow.asked);
    EXPECT_EQ(first.values, second.values);
  }
}

TEST(Reuse, DoesNotServeAStateThatAnswersOtherwise) {
  Subject subject(ball);
  const Interval falling = subject.firstInterval({{"y", 5}, {"y'", 0}});
  EXPECT_EQ(subject.names(subject.ending(falling, {{"y", 0}, {"y'", -10}}).dropped), "FALL");
  // At rest, halving the speed is no jump.
  EXPECT_EQ(subject.names(subject.ending(falling, {{"y", 0}, {"y'", 0}}).dropped), "");
}

/// Twenty guards, on the levels 1 to 20 of `variable`.
std::string ladderOn(const std::string &variable) {
  std::string source = "x = 0 & held = 0 & [](x' = 1 & held' = 0)";
  for (int level = 1; level <= 20; ++level)
    source += ", [](" + variable + "- = " + std::to_string(level) +
              " => y = " + std::to_string(level * level) + ")";
  return source + ".";
}

TEST(GuardIndex, WakesOnlyTheGuardBehindTheGateThatIsTouched) {
  Subject subject(ladderOn("x"));
  ASSERT_EQ(subject->families().size(), 1U);
  EXPECT_EQ(subject->families().front().levels.size(), 20U);
  const Interval rising = subject.firstInterval({{"x", 0}, {"held", 0}});
  const size_t examined = subject->statistics().guardsExamined;
  EXPECT_EQ(subject.valueOf(
                subject.ending(rising, {{"x", 7}, {"held", 0}}, {{FamilyId{0}, LevelId{6}}}), "y"),
            "49");
  EXPECT_EQ(subject->statistics().guardsExamined, examined + 1);
}

TEST(GuardIndex, FindsAGuardOnAHeldValueWithNoGateTouched) {
  Subject subject(ladderOn("held"));
  const Interval resting = subject.firstInterval({{"x", 0}, {"held", 0}});
  EXPECT_EQ(subject.valueOf(subject.ending(resting, {{"x", 1}, {"held", 3}}), "y"), "9");
}

} // namespace
} // namespace hydlac::semantics
