#include "algebra/term/print.h"
#include "ir/automaton/check.h"
#include "passes/automaton/compile.h"
#include "semantics/mode_flow.h"
#include "support/compiled.h"
#include "verify/equivalence/simulation_check.h"
#include "verify/run/executor.h"

#include <gtest/gtest.h>
#include <llvm/ADT/STLExtras.h>

#include <fstream>
#include <sstream>

namespace hydlac {
namespace {

using algebra::parseExpr;
using algebra::parseFormula;
using ir::Expr;
using ir::Formula;
using ir::Mode;
using ir::Symbol;

std::string example(const std::string &name) {
  std::ostringstream text;
  text << std::ifstream("examples/" + name + ".hydla").rdbuf();
  return text.str();
}

/// Checks the automaton after every pass.
ir::Automaton compile(support::Compiled &model) {
  return passes::compileAutomaton(
      model.program, model.diagnostics, [](const std::string &pass, const ir::Automaton &result) {
        EXPECT_EQ(ir::checkAutomaton(result), std::vector<std::string>{}) << "after " << pass;
      });
}

TEST(Compile, TheBallIsOneModeAndOneJumpAndNeedsNoSolver) {
  support::Compiled model(example("ball"));
  const size_t calls = algebra::solverCalls();
  const ir::Automaton automaton = compile(model);
  EXPECT_EQ(algebra::solverCalls(), calls);
  const ir::AutomatonComponent &ball = automaton.components.at(0);
  ASSERT_EQ(ball.modes.size(), 1U);
  ASSERT_EQ(ball.jumps.size(), 1U);
  EXPECT_EQ(ball.modes[0].invariant, parseFormula("y > 0"));
  EXPECT_EQ(ball.modes[0].flowClass, ir::FlowClass::Polynomial);
  EXPECT_EQ(ball.jumps[0].guard, parseFormula("y = 0"));
  const std::vector<ir::Assignment> rebound{{Symbol::variable("y", 1), parseExpr("-3/4*y'")}};
  EXPECT_EQ(ball.jumps[0].reset, rebound);
  EXPECT_EQ(model.messages(), "");
}

TEST(Compile, TheCheckerFindsBrokenAutomata) {
  support::Compiled model(example("ball"));
  const ir::Automaton sound = compile(model);
  const auto faultsAfter = [&](auto change) {
    ir::Automaton broken = sound;
    change(broken.components[0]);
    return ir::checkAutomaton(broken).size();
  };
  EXPECT_EQ(faultsAfter([](auto &c) { c.jumps[0].target = ir::ModeId{5}; }), 1U);
  EXPECT_EQ(faultsAfter([](auto &c) { c.jumps[0].guard = parseFormula("y < 1"); }), 1U);
  EXPECT_EQ(faultsAfter([](auto &c) { c.modes[0].invariant = parseFormula("z > 0"); }), 1U);
  EXPECT_EQ(faultsAfter([](auto &c) { c.initial[0].reset.pop_back(); }), 1U);
}

TEST(Compile, ACounterInAGuardDoesNotMakeAModeForEachValue) {
  support::Compiled model("n = 0 & c = 0, [](n' = 0 & c' = 1) << "
                          "[](c- = 1 & n- < 1000 => c = 0 & n = n- + 1).");
  const ir::Automaton automaton = compile(model);
  EXPECT_TRUE(automaton.isComplete());
  EXPECT_LE(automaton.components.at(0).modes.size(), 2U);
}

class Examples : public testing::TestWithParam<const char *> {};

TEST_P(Examples, TheProgramPassesKeepTheMeaning) {
  // Two more components, a constant guard and an idle one give the passes something to do.
  const std::string source = example(GetParam()) + "\nw = 0 & [](2 > 1 => w' = 3), " +
                             "[](1 > 2 => w' = 0), [](u = 1) << [](t > 4 => u = 2).";
  support::Compiled optimised(source);
  support::Compiled plain(source, false);
  EXPECT_EQ(verify::checkSimulation(compile(optimised), compile(plain)).obstacle, "");
}

/// Does `condition` hold `elapsed` into the interval `phase`, with every choice met?
bool holdsIn(const verify::ExactPhase &phase, const Formula &condition, const Expr &elapsed) {
  const Formula there =
      condition.substitute([&](Symbol symbol) { return phase.valueOf(symbol); })
          .substitute([&](Symbol symbol) {
            return symbol == Symbol::elapsed() ? std::optional(elapsed) : std::nullopt;
          });
  return phase.region.restrictedTo(!there).isEmpty();
}

Formula isIn(const Mode &mode) {
  Formula condition = mode.invariant;
  for (const auto *list : {&mode.fixed, &mode.definitions})
    for (const ir::Assignment &each : *list)
      condition = condition && Formula::compare(each.target, algebra::Relation::Equal, each.value);
  return condition;
}

TEST_P(Examples, EachIntervalOfARunIsAStayThatEndsAtAGuard) {
  support::Compiled model(example(GetParam()));
  const ir::Automaton automaton = compile(model);
  semantics::System system = model.system();
  size_t intervals = 0;
  verify::execute(system, {.bound = {.phases = 8}}, [&](const verify::ExactPhase &phase) {
    if (phase.isInstant || !phase.duration)
      return verify::Continuation{};
    ++intervals;
    Formula someGuard = Formula::constant(false);
    for (const ir::AutomatonComponent &component : automaton.components) {
      const auto mode = llvm::find_if(component.modes, [&](const Mode &each) {
        return each.kind == Mode::Kind::Flowing && holdsIn(phase, isIn(each), *phase.duration / 2);
      });
      EXPECT_NE(mode, component.modes.end()) << "phase " << phase.number;
      for (const ir::Jump &jump : component.jumps)
        if (static_cast<ptrdiff_t>(jump.source) == mode - component.modes.begin())
          someGuard = someGuard || jump.guard;
    }
    EXPECT_TRUE(holdsIn(phase, someGuard, *phase.duration)) << "phase " << phase.number;
    EXPECT_TRUE(holdsIn(phase, !someGuard, *phase.duration / 2)) << "phase " << phase.number;
    return verify::Continuation{};
  });
  EXPECT_GT(intervals, 0U);
}

INSTANTIATE_TEST_SUITE_P(Compile, Examples,
                         testing::Values("ball", "car", "sawtooth", "tank", "thermostat", "toss",
                                         "walk"),
                         [](const auto &test) { return test.param; });

} // namespace
} // namespace hydlac
