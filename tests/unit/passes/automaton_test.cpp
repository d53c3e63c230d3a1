// Each pass over an automaton alone, on automata that no program stands behind.

#include "algebra/logic/region.h"
#include "backends/automaton.h"
#include "passes/automaton/compile.h"
#include "passes/automaton/passes.h"
#include "support/automaton_builder.h"
#include "support/compiled.h"

#include <gtest/gtest.h>

namespace hydlac::passes {
namespace {

using algebra::parseFormula;
using ir::FlowClass;
using ir::Mode;
using support::AutomatonBuilder;
using Texts = std::vector<std::string>;

ir::Automaton after(void (*pass)(ir::Automaton &), const AutomatonBuilder &builder) {
  ir::Automaton automaton = builder.build();
  pass(automaton);
  EXPECT_EQ(ir::checkAutomaton(automaton), Texts{});
  return automaton;
}

void expectUntouched(void (*pass)(ir::Automaton &), const AutomatonBuilder &builder) {
  EXPECT_EQ(backends::automatonJson(after(pass, builder)),
            backends::automatonJson(builder.build()));
}

Texts modesOf(const ir::Automaton &automaton) {
  Texts names;
  for (const Mode &mode : automaton.components.at(0).modes)
    names.push_back(mode.name);
  return names;
}

Texts jumpsOf(const ir::Automaton &automaton) {
  const ir::AutomatonComponent &component = automaton.components.at(0);
  Texts jumps;
  for (const ir::Jump &jump : component.jumps)
    jumps.push_back(component.mode(jump.source).name + " to " + component.mode(jump.target).name +
                    " when " + algebra::toString(jump.guard));
  return jumps;
}

/// `x` rises from 0 to 3 beside `y`, which falls, in the one mode `up`.
AutomatonBuilder rising() {
  AutomatonBuilder builder;
  builder.mode("up", {{"x", "1"}, {"y", "-1"}}, "x < 3");
  builder.start("up", {{"x", "0"}, {"y", "0"}});
  return builder;
}

/// The same, and then `x` falls back to 0 in `down`.
AutomatonBuilder zigzag() {
  AutomatonBuilder builder = rising();
  builder.mode("down", {{"x", "-1"}, {"y", "-1"}}, "x > 0");
  builder.jump("up", "down", "x = 3");
  builder.jump("down", "up", "x = 0");
  return builder;
}

TEST(ResolveModes, MakesAModeForEachFlowAndAJumpForEachSurface) {
  const support::Compiled model("x = 0, [](x' = 1) << [](x- = 3 => x = 0).");
  const ir::Automaton automaton = resolveModes(model.program);
  const ir::AutomatonComponent &sawtooth = automaton.components.at(0);
  ASSERT_EQ(sawtooth.jumps.size(), 1U);
  const ir::Jump &jump = sawtooth.jumps[0];
  EXPECT_EQ(jump.guard, parseFormula("x = 3"));
  EXPECT_EQ(jump.reset, AutomatonBuilder::assignments({{"x", "0"}}));
  EXPECT_EQ(jump.source, jump.target);
  EXPECT_EQ(sawtooth.mode(jump.source).flowClass, FlowClass::ConstantRate);
}

TEST(ResolveModes, MakesNoJumpOnASurfaceThatTheFlowMovesAwayFrom) {
  const support::Compiled model("x = 4, [](x' = 1) << [](x- = 3 => x = 0).");
  EXPECT_EQ(jumpsOf(resolveModes(model.program)), Texts{});
}

TEST(PruneModes, RemovesWhatNoJumpLeadsToWithItsGap) {
  AutomatonBuilder builder = zigzag();
  builder.mode("island", {{"x", "2"}});
  builder.ending("lost", Mode::Kind::Unresolved, "too hard");
  builder.jump("island", "lost", "x = 1");
  const ir::Automaton pruned = after(pruneModes, builder);
  EXPECT_EQ(modesOf(pruned), (Texts{"up", "down"}));
  EXPECT_EQ(jumpsOf(pruned), (Texts{"up to down when x = 3", "down to up when x = 0"}));
  EXPECT_TRUE(pruned.isComplete());
}

TEST(PruneModes, JoinsUnresolvedModesOnlyForOneReason) {
  AutomatonBuilder builder = rising();
  builder.ending("a", Mode::Kind::Unresolved, "too hard");
  builder.ending("b", Mode::Kind::Unresolved, "too hard");
  builder.ending("c", Mode::Kind::Unresolved, "too large");
  builder.jump("up", "a", "x = 3");
  builder.jump("up", "b", "y = -1");
  builder.jump("up", "c", "y = -2");
  const ir::Automaton pruned = after(pruneModes, builder);
  EXPECT_EQ(modesOf(pruned), (Texts{"up", "a", "c"}));
  EXPECT_EQ(pruned.gaps, (Texts{"too hard", "too large"}));
}

TEST(PruneModes, KeepsWhatIsReached) { expectUntouched(pruneModes, zigzag()); }

TEST(SimplifyGuards, DropsWhatTheInvariantImpliesAndJumpsThatItExcludes) {
  AutomatonBuilder builder = rising();
  builder.mode("beyond", {{"x", "0"}});
  builder.jump("up", "up", "y = -2 & x < 8", {{"y", "0"}});
  builder.jump("up", "beyond", "y = -1 & x > 5");
  const ir::Automaton simplified = after(simplifyGuards, builder);
  EXPECT_EQ(jumpsOf(simplified), Texts{"up to up when y = -2"});
  EXPECT_EQ(modesOf(simplified), Texts{"up"});
}

TEST(SimplifyGuards, KeepsWhatTheInvariantImpliesOnlyInsideAStay) {
  // A stay may end at x = 3, so `x < 3` still says something there.
  AutomatonBuilder builder = rising();
  builder.jump("up", "up", "y = -2 & x < 3", {{"y", "0"}});
  expectUntouched(simplifyGuards, builder);
}

/// Two modes that flow alike take turns, and the second sets `x` to `restart`.
AutomatonBuilder twoLaps(const std::string &restart) {
  AutomatonBuilder builder = rising();
  builder.mode("again", {{"x", "1"}, {"y", "-1"}}, "x < 3");
  builder.jump("up", "again", "x = 3", {{"x", "0"}});
  builder.jump("again", "up", "x = 3", {{"x", restart}});
  return builder;
}

TEST(MergeModes, JoinsModesWithOneFuture) {
  EXPECT_EQ(jumpsOf(after(mergeModes, twoLaps("0"))), Texts{"up to up when x = 3"});
}

TEST(MergeModes, KeepsModesThatFlowOrJumpDifferently) {
  expectUntouched(mergeModes, zigzag());
  expectUntouched(mergeModes, twoLaps("1"));
}

TEST(MergeModes, KeepsModesThatDifferOnlyAfterAJump) {
  AutomatonBuilder builder = rising();
  builder.mode("again", {{"x", "1"}, {"y", "-1"}}, "x < 3");
  builder.mode("rest", {{"x", "0"}, {"y", "0"}});
  builder.jump("up", "again", "x = 3", {{"x", "0"}});
  builder.jump("again", "rest", "x = 3", {{"x", "0"}});
  expectUntouched(mergeModes, builder);
}

TEST(MergeJumps, JoinsJumpsWithOneSurfaceAndOneEffect) {
  AutomatonBuilder builder = rising();
  builder.jump("up", "up", "x = 3 & y < 1", {{"x", "0"}});
  builder.jump("up", "up", "x = 3 & y >= 1", {{"x", "0"}});
  EXPECT_EQ(jumpsOf(after(mergeJumps, builder)), Texts{"up to up when x = 3"});
}

TEST(MergeJumps, KeepsACornerOnce) {
  AutomatonBuilder builder = rising();
  builder.jump("up", "up", "x = 3 & y = -3", {{"x", "0"}});
  builder.jump("up", "up", "y = -3 & x = 3", {{"x", "0"}});
  EXPECT_EQ(jumpsOf(after(mergeJumps, builder)), Texts{"up to up when x = 3 & y = -3"});
}

TEST(MergeJumps, KeepsJumpsWithDifferentEffects) {
  AutomatonBuilder builder = rising();
  builder.jump("up", "up", "x = 3", {{"x", "0"}});
  builder.jump("up", "up", "x = 3 & y < 1", {{"x", "1"}});
  expectUntouched(mergeJumps, builder);
}

TEST(NameModes, PrefersValuesThenModulesThenSides) {
  AutomatonBuilder builder;
  builder.module("INIT", {{.timing = ir::Timing::Start}});
  const ir::ModuleId drift = builder.module("DRIFT", {{.timing = ir::Timing::Lasting}});
  const ir::ModuleId push = builder.module("PUSH(a,-1)", {{.guardDepth = 1}});
  builder.mode("a", {{"gear", "0"}}).fixed = AutomatonBuilder::assignments({{"gear", "2"}});
  builder.mode("b", {{"gear", "0"}}).invariant = algebra::parseFormula("gear = 3");
  builder.mode("c", {}).fired = {push};
  builder.mode("d", {}).dropped = {drift};
  builder.mode("e", {{"x", "1"}}).invariant = algebra::parseFormula("x > 3");
  builder.mode("f", {{"x", "1"}}).invariant = algebra::parseFormula("x < 3");
  builder.mode("g", {});
  builder.mode("h", {});
  builder.undetermined("i", "nothing gives x a rate");
  builder.start("a", {{"gear", "2"}});
  EXPECT_EQ(modesOf(after(nameModes, builder)),
            (Texts{"gear_2", "gear_3", "PUSH", "no_DRIFT", "x_above_3", "x_below_3", "DRIFT",
                   "DRIFT_2", "undetermined"}));
}

TEST(NameModes, GivesADefinitionOnceWithTheArgumentsThatDiffer) {
  AutomatonBuilder builder;
  const ir::ModuleId first = builder.module("SLIDE(1/2,u)", {{.guardDepth = 1}});
  const ir::ModuleId second = builder.module("SLIDE(1/2,w)", {{.guardDepth = 1}});
  builder.mode("a", {}).fired = {first, second};
  builder.mode("b", {}).fired = {first};
  builder.mode("c", {}).fired = {second};
  builder.start("a", {});
  EXPECT_EQ(modesOf(after(nameModes, builder)), (Texts{"SLIDE_u_w", "SLIDE_u", "SLIDE_w"}));
}

TEST(NameModes, NamesAStuckModeAfterTheGuardsInItsConflict) {
  AutomatonBuilder builder;
  const ir::ConstraintLabel guard{.kind = ir::Constraint::Kind::Guarded};
  const ir::ModuleId roll = builder.module("ROLL", {{.timing = ir::Timing::Lasting}});
  const ir::ModuleId left = builder.module("WALL(0)", {guard});
  const ir::ModuleId right = builder.module("WALL(9)", {guard});
  builder.mode("a", {});
  builder.ending("b", Mode::Kind::Stuck, "a conflict").fired = {roll, left};
  builder.ending("c", Mode::Kind::Stuck, "a conflict").fired = {roll, right};
  builder.start("a", {});
  EXPECT_EQ(modesOf(after(nameModes, builder)), (Texts{"ROLL", "stuck_WALL_0", "stuck_WALL_9"}));
}

TEST(NameModes, UsesNoValueThatAllModesShare) {
  AutomatonBuilder builder;
  builder.mode("flowing", {{"gear", "0"}}).fixed = AutomatonBuilder::assignments({{"gear", "2"}});
  builder.start("flowing", {{"gear", "2"}});
  expectUntouched(nameModes, builder);
}

Texts warningsOf(const AutomatonBuilder &builder) {
  ir::Diagnostics diagnostics;
  warnAboutModel(builder.build(), diagnostics);
  Texts warnings;
  for (const ir::Diagnostic &warning : diagnostics.all())
    warnings.push_back(warning.name + ": " + warning.message);
  return warnings;
}

ir::ConstraintLabel guardAt(uint32_t offset, uint32_t depth) {
  return {ir::Constraint::Kind::Guarded, ir::Timing::Lasting, depth, {1, offset, offset + 1}};
}

TEST(WarnAboutModel, OfAConflictAndOfAVariableWithNoValue) {
  AutomatonBuilder builder = rising();
  const ir::ModuleSet conflict{builder.module("A"), builder.module("B")};
  builder.mode("half", {{"x", "1"}});
  builder.ending("stuck", Mode::Kind::Stuck, "a conflict").fired = conflict;
  builder.jump("up", "half", "x = 3");
  builder.jump("half", "stuck", "x = 4");
  EXPECT_EQ(
      warningsOf(builder),
      (Texts{"no-consistent-set: a run may get stuck in mode half when x = 4: A and B cannot "
             "hold together",
             "undetermined-variable: nothing determines y in mode half, which a run may reach"}));
}

TEST(WarnAboutModel, OfAModuleThatIsAlwaysDropped) {
  AutomatonBuilder builder;
  const ir::ModuleId weak = builder.module("WEAK");
  builder.mode("only", {}).dropped = {weak};
  builder.start("only", {}).dropped = {weak};
  const Texts warnings = warningsOf(builder);
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_TRUE(warnings[0].starts_with("module-never-adopted: WEAK ")) << warnings[0];
}

TEST(WarnAboutModel, OfEachOutermostGuardThatNeverHolds) {
  AutomatonBuilder builder = rising();
  builder.module("M", {guardAt(10, 0), guardAt(11, 1), guardAt(20, 0), guardAt(21, 1)});
  builder.jump("up", "up", "x = 3", {{"x", "0"}}).firedGuards = {guardAt(20, 0).range};
  ir::Diagnostics diagnostics;
  warnAboutModel(builder.build(), diagnostics);
  std::vector<uint32_t> places;
  for (const ir::Diagnostic &warning : diagnostics.all())
    places.push_back(warning.range.begin);
  EXPECT_EQ(places, (std::vector<uint32_t>{10, 21}));
}

TEST(WarnAboutModel, NotOfAGuardThatAGapMayHide) {
  AutomatonBuilder builder = rising();
  builder.module("M", {guardAt(10, 0)});
  builder.ending("lost", Mode::Kind::Unresolved, "too hard");
  builder.jump("up", "lost", "x = 3");
  EXPECT_EQ(warningsOf(builder),
            Texts{"incomplete-automaton: the automaton is incomplete: too hard"});
}

TEST(WarnAboutModel, NotOfASoundModel) { EXPECT_EQ(warningsOf(zigzag()), Texts{}); }

TEST(FlowClasses, AreTheFirstThatFits) {
  const auto classOf = [](const AutomatonBuilder::Equations &flow) {
    return toString(ir::flowClassOf({.flow = AutomatonBuilder::assignments(flow)}));
  };
  EXPECT_EQ(classOf({{"x", "2"}, {"k", "0"}}), "constant rate");
  EXPECT_EQ(classOf({{"x", "v"}, {"v", "t"}}), "polynomial");
  EXPECT_EQ(classOf({{"x", "k^2"}, {"k", "0"}}), "polynomial");
  // (x - y)' = 0, so the matrix is nilpotent although it has cycles.
  EXPECT_EQ(classOf({{"x", "x - y"}, {"y", "x - y"}}), "polynomial");
  EXPECT_EQ(classOf({{"x", "y/k + k*y"}, {"y", "sin(k)"}, {"k", "0"}}), "polynomial");
  // The eigenvalues are 1 and -1; and the cube roots of 1, whose squares also add up to 0.
  EXPECT_EQ(classOf({{"x", "x"}, {"y", "-y"}}), "affine");
  EXPECT_EQ(classOf({{"x", "y"}, {"y", "z"}, {"z", "x"}}), "affine");
  EXPECT_EQ(classOf({{"x", "1/y"}, {"y", "1"}}), "nonlinear");
  EXPECT_EQ(classOf({{"x", "-k*x"}, {"k", "0"}}), "affine");
  EXPECT_EQ(classOf({{"x", "input"}}), "affine");
  EXPECT_EQ(classOf({{"x", "-k*x"}, {"k", "1"}}), "nonlinear");
  EXPECT_EQ(classOf({{"x", "sin(x)"}}), "nonlinear");
}

TEST(AutomatonChecker, RejectsAWrongClassOfFlow) {
  ir::Automaton automaton = zigzag().build();
  automaton.components[0].modes[1].flowClass = FlowClass::Affine;
  EXPECT_EQ(ir::checkAutomaton(automaton),
            Texts{"mode down has the class affine but is constant rate"});
}

TEST(AutomatonChecker, RejectsWhatTheAutomatonDoesNotOwn) {
  ir::Automaton automaton = zigzag().build();
  automaton.components[0].jumps[0].fired = {ir::ModuleId{0}};
  automaton.variables.pop_back();
  EXPECT_EQ(ir::checkAutomaton(automaton),
            (Texts{"a component declares a variable that the automaton lacks",
                   "a jump from up has a module that the automaton lacks"}));
}

TEST(AutomatonPipeline, RunsEachNamedPassAndBlamesTheOneThatLeavesAFault) {
  ir::Automaton automaton = twoLaps("0").build();
  ir::Diagnostics diagnostics;
  Texts ran{"resolve-modes"};
  runAutomatonPasses(automaton, diagnostics,
                     [&](const std::string &pass, const ir::Automaton &) { ran.push_back(pass); });
  EXPECT_EQ(ran, automatonPassNames());
  EXPECT_EQ(jumpsOf(automaton), Texts{"flowing to flowing when x = 3"});

  automaton.components[0].modes[0].flowClass = FlowClass::Nonlinear;
  try {
    runAutomatonPasses(automaton, diagnostics);
    FAIL() << "the wrong class went unnoticed";
  } catch (const algebra::InternalError &error) {
    EXPECT_TRUE(std::string_view(error.what()).starts_with("after the pass prune-modes, mode "));
  }
}

TEST(AutomatonWriters, NeedNoProgramAndNoSolver) {
  AutomatonBuilder builder = rising();
  const ir::ModuleId restart = builder.module("RESTART");
  builder.jump("up", "up", "x = 3", {{"x", "0"}}).fired = {restart};
  const ir::Automaton automaton = builder.build();
  const size_t calls = algebra::solverCalls();
  for (const std::string &text :
       {backends::automatonText(automaton), backends::automatonJson(automaton),
        toDot(backends::automatonGraph(automaton))})
    for (const char *part : {"by_hand", "RESTART", "x < 3"})
      EXPECT_NE(text.find(part), std::string::npos) << part << " in " << text;
  EXPECT_EQ(algebra::solverCalls(), calls);
}

} // namespace
} // namespace hydlac::passes
