#include "passes/automaton/compile.h"
#include "support/automaton_builder.h"
#include "support/compiled.h"
#include "verify/induction/checker.h"
#include "verify/induction/induction.h"

#include <gtest/gtest.h>

namespace hydlac::verify {
namespace {

using algebra::parseFormula;
using support::AutomatonBuilder;
using Facts = std::vector<std::string>;

/// A mode that has no entry in `facts` is claimed not to be reached.
InvariantClaim claimOf(const ir::Automaton &automaton, const std::vector<Facts> &facts) {
  InvariantClaim claim;
  for (const Facts &own : facts) {
    ModeClaim &mode = claim.modes.emplace_back(ModeClaim{.isReached = true});
    for (const std::string &fact : own)
      mode.facts.push_back(parseFormula(fact));
  }
  claim.modes.resize(automaton.components[0].modes.size());
  return claim;
}

std::string objectionTo(const ir::Automaton &automaton, const InvariantClaim &claim,
                        const char *property) {
  return checkInvariant(automaton.components[0], claim, parseFormula(property))
      .objection.value_or("");
}

std::string objectionTo(const ir::Automaton &automaton, const std::vector<Facts> &facts,
                        const char *property) {
  return objectionTo(automaton, claimOf(automaton, facts), property);
}

/// x rises from 1 to 4, is put to `top`, and falls to 1 again.
ir::Automaton lift(const char *top = "4") {
  AutomatonBuilder builder;
  builder.mode("up", {{"x", "1"}});
  builder.mode("down", {{"x", "-2"}});
  builder.start("up", {{"x", "1"}});
  builder.jump("up", "down", "x = 4", {{"x", top}});
  builder.jump("down", "up", "x = 1");
  return builder.build();
}

const Facts between{"x > 1", "x < 4"};

TEST(Checker, AcceptsAnInvariantAndListsValidObligationsOfEachKind) {
  const ir::Automaton automaton = lift();
  const InvariantCheck check = checkInvariant(
      automaton.components[0], claimOf(automaton, {between, between}), parseFormula("x <= 4"));
  ASSERT_FALSE(check.objection) << *check.objection;
  std::set<Obligation::Kind> kinds;
  for (const Obligation &each : check.obligations) {
    kinds.insert(each.kind);
    EXPECT_EQ(algebra::satisfiable(each.premise && each.failure), algebra::Truth::False)
        << each.place;
  }
  for (const auto kind :
       {Obligation::Kind::Flow, Obligation::Kind::Jump, Obligation::Kind::Implication})
    EXPECT_TRUE(kinds.contains(kind));
}

TEST(Checker, RejectsEachKindOfDamage) {
  EXPECT_EQ(objectionTo(lift(), {Facts{"x > 2", "x < 4"}, between}, "x <= 4"), "x > 2 at time 0");
  EXPECT_EQ(objectionTo(lift(), {Facts{"x > 1", "x < 3"}, between}, "x <= 4"), "x < 3 in mode up");
  EXPECT_EQ(objectionTo(lift("5"), {between, between}, "x <= 5"), "x < 4 at a jump from mode up");
  EXPECT_EQ(objectionTo(lift(), {between, Facts{"x > 1"}}, "x <= 4"), "the property in mode down");
  EXPECT_EQ(objectionTo(lift(), {between, between}, "x < 4"),
            "the property at a jump from mode up");
  EXPECT_EQ(objectionTo(lift(), std::vector<Facts>{between}, "x <= 4"),
            "that no run enters mode down at a jump from mode up");
}

TEST(Checker, RejectsAWayIntoAnUnresolvedMode) {
  AutomatonBuilder builder;
  builder.mode("up", {{"x", "1"}});
  builder.ending("lost", ir::Mode::Kind::Unresolved, "it is too hard");
  builder.start("up", {{"x", "1"}});
  builder.jump("up", "lost", "x = 4");
  EXPECT_NE(objectionTo(builder.build(), {between, Facts()}, "x <= 4"), "");
}

TEST(Checker, RejectsAFactThatHasNoValue) {
  // k is -1 from t = 1 on, where the fact is no more false than true.
  AutomatonBuilder builder;
  builder.mode("on", {{"c", "1"}, {"k", "0"}});
  builder.start("on", {{"c", "0"}, {"k", "1"}});
  builder.jump("on", "on", "c = 1", {{"k", "-k"}});
  EXPECT_NE(objectionTo(builder.build(), std::vector<Facts>{Facts{"k^(1/2) = 1"}}, "k > 0"), "");
}

TEST(Checker, DoesNotTakeSmoothnessOnTrust) {
  // x = (1 - t/2)^2 comes to 0 at t = 2.
  AutomatonBuilder builder;
  builder.mode("drain", {{"x", "-x^(1/2)"}});
  builder.start("drain", {{"x", "1"}});
  const ir::Automaton automaton = builder.build();
  InvariantClaim claim = claimOf(automaton, {Facts{"x > 0"}});
  EXPECT_NE(objectionTo(automaton, claim, "x > 0"), "");
  claim.modes.front().avoidsSingularities = true;
  EXPECT_EQ(objectionTo(automaton, claim, "x > 0"), "that the flow stays smooth in mode drain");
}

TEST(Checker, LooksBackOnlyAlongTrueMotions) {
  // x = 2c until both restart at c = 1, so x <= 2.
  AutomatonBuilder builder;
  builder.mode("run", {{"c", "1"}, {"x", "2"}}, "c < 1");
  builder.start("run", {{"c", "0"}, {"x", "0"}});
  builder.jump("run", "run", "c = 1", {{"c", "0"}, {"x", "0"}});
  const ir::Automaton automaton = builder.build();
  const auto withSpeed = [&](long speed, size_t depth) {
    const ir::Symbol c = ir::Symbol::variable("c");
    const ir::Symbol x = ir::Symbol::variable("x");
    const ir::Expr elapsed = ir::Symbol::elapsed();
    InvariantClaim claim = claimOf(automaton, {Facts()});
    claim.modes.front().motions = {{c, c + elapsed}, {x, x + speed * elapsed}};
    claim.modes.front().conserved = {x - speed * ir::Expr(c)};
    claim.depth = depth;
    return claim;
  };
  EXPECT_EQ(objectionTo(automaton, withSpeed(2, 1), "x <= 2"), "");
  EXPECT_NE(objectionTo(automaton, withSpeed(2, 0), "x <= 2"), "");
  EXPECT_NE(objectionTo(automaton, withSpeed(1, 1), "x <= 1"), "");
}

TEST(Checker, RejectsAPropertyOfTwoJumpsThatCompose) {
  // Both pulses come at t = 1, where a + b = 2.
  AutomatonBuilder builder;
  builder.mode("idle", {{"x", "1"}, {"y", "1"}}).definitions =
      AutomatonBuilder::assignments({{"a", "0"}, {"b", "0"}});
  builder.start("idle", {{"x", "0"}, {"y", "0"}});
  builder.jump("idle", "idle", "x = 1").instant = AutomatonBuilder::assignments({{"a", "1"}});
  builder.jump("idle", "idle", "y = 1").instant = AutomatonBuilder::assignments({{"b", "1"}});
  ir::Automaton automaton = builder.build();
  automaton.components[0].initial[0].instant =
      AutomatonBuilder::assignments({{"x", "0"}, {"y", "0"}, {"a", "0"}, {"b", "0"}});
  automaton.components[0].jumpsCompose = true;
  automaton.components[0].modes[0].entry = {};
  automaton.components[0].jumps[1].event = ir::EventId{1};
  const std::vector<Facts> none{Facts()};
  EXPECT_EQ(objectionTo(automaton, none, "a <= 1 & b <= 1"), "");
  EXPECT_NE(objectionTo(automaton, none, "a + b <= 1"), "");
}

TEST(Induction, HandsOnTheObligationsOfItsProof) {
  support::Compiled model("1 <= x <= 2, [](x' = -x) << [](x- = 1/2 => x = 2).");
  const Induction proof = proveByInduction(
      passes::compileAutomaton(model.program, model.diagnostics), model.guard("x <= 2"));
  ASSERT_TRUE(proof.invariant) << proof.obstacle;
  EXPECT_TRUE(llvm::any_of(proof.obligations, [](const Obligation &each) {
    return each.kind == Obligation::Kind::Start;
  }));
}

} // namespace
} // namespace hydlac::verify
