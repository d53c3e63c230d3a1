#include "automata.h"
#include "backends/export/export.h"
#include "ir/network/print.h"
#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"

#include <gtest/gtest.h>

namespace hydlac {
namespace {

using namespace support;
using enum passes::ExportTarget;
using ir::Formula;
using Kind = ir::Location::Kind;
using Texts = std::vector<std::string>;

const ir::Symbol x = variable("x");

/// Equal wherever the variables have real values.
testing::AssertionResult means(const Formula &found, std::string_view expected) {
  passes::Pruner pruner;
  const Formula wanted = formula(expected);
  if (pruner.isPossible(found && !wanted) || pruner.isPossible(!found && wanted))
    return testing::AssertionFailure() << toString(found) << " is not " << expected;
  return testing::AssertionSuccess();
}

Texts namesIn(const ir::Process &process) {
  Texts names;
  for (const ir::Location &location : process.locations)
    names.push_back(location.name);
  return names;
}

bool has(const std::string &text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

/// x rises from 0 in one mode, or from 3 in another.
ir::AutomatonComponent twoStarts() {
  ir::AutomatonComponent component = oneMode({{x, 1}}, {});
  component.modes.push_back({.name = "fast", .flow = {{x, 2}}});
  ir::Start second;
  second.instant = second.reset = {{x, 3}};
  second.target = ir::ModeId{1};
  component.initial.push_back(second);
  return component;
}

TEST(LowerToNetwork, KeepsTheJumpUrgent) {
  EXPECT_EQ(toString(after("lower-to-network", automatonOf({sawtooth()}, {"x <= 5"}))),
            R"(network model (urgent)

process plant
  variables x
  location run
    flow d/dt x = 1
    known x < 4
  final location violated
    flow d/dt x = 0
  start -> plant.run
    assign x := 0
  transition run -> run (the jump from run to run)
    surface x - 4
    guard x = 4
    assign x := 0

forbidden in plant.violated
forbidden anywhere where x > 5
)");
}

TEST(LowerToNetwork, MakesAStateOfADefinedVariableThatAnAssertionReads) {
  ir::AutomatonComponent component = sawtooth();
  component.variables.push_back(variable("z"));
  component.modes.front().definitions = {{variable("z"), expr("x^2 + 1")}};
  const ir::Network network = after("lower-to-network", automatonOf({component}, {"z < 99"}));
  const ir::Process &plant = network.flat();
  EXPECT_EQ(plant.locations.front().flow,
            (std::vector<ir::Assignment>{{x, 1}, {variable("z"), expr("2 * x")}}));
  EXPECT_EQ(plant.transitions.front().assignments,
            (std::vector<ir::Assignment>{{x, 0}, {variable("z"), 1}}));
}

TEST(LowerToNetwork, LeadsAFailureAtAnInstantAloneToViolated) {
  ir::AutomatonComponent component = sawtooth();
  component.jumps.front().instant = {{x, 9}};
  const ir::Network network = after("lower-to-network", automatonOf({component}, {"x <= 5"}));
  const ir::Process &plant = network.flat();
  ASSERT_EQ(plant.transitions.size(), 2U);
  EXPECT_EQ(plant.location(plant.transitions.back().target).name, "violated");
}

TEST(LowerToNetwork, PassesOverAValueThatDoesNotExistAtAnInstant) {
  // z has a value in the second mode only, so the jump into it has none for z to fail with.
  const ir::Symbol z = variable("z");
  ir::AutomatonComponent component = sawtooth();
  component.variables.push_back(z);
  component.modes.push_back({.name = "late", .flow = {{x, 1}}, .definitions = {{z, 7}}});
  component.jumps.front().target = ir::ModeId{1};
  const ir::Network network = after("lower-to-network", automatonOf({component}, {"z >= 1"}));
  EXPECT_EQ(network.flat().transitions.size(), 1U);
  EXPECT_TRUE(has(warningsOf(network).at(0), "has no value in mode run"));
}

TEST(SplitAtSurfaces, AnInvariantForcesTheJump) {
  const ir::Network network = after("split-at-surfaces", automatonOf({sawtooth()}, {"x <= 5"}));
  const ir::Process &plant = network.flat();
  ASSERT_EQ(namesIn(plant), Texts{"run"});
  EXPECT_TRUE(means(plant.locations.front().invariant, "x <= 4"));
  ASSERT_EQ(plant.transitions.size(), 1U);
  EXPECT_TRUE(means(plant.transitions.front().guard, "x = 4"));
  EXPECT_EQ(network.forbidden.size(), 1U);
}

TEST(SplitAtSurfaces, AMonitorKeepsTheSideWhereRunsHaveBoth) {
  const ir::Network network = after("split-at-surfaces", automatonOf({counter()}));
  ASSERT_EQ(network.processes.size(), 2U);
  const ir::Process &monitor = network.processes.back();
  ASSERT_EQ(monitor.transitions.size(), 1U);
  const ir::Transition &passing = monitor.transitions.front();
  EXPECT_TRUE(means(monitor.location(passing.source).invariant, "x <= 4"));
  EXPECT_TRUE(means(monitor.location(passing.target).invariant, "x >= 4"));
  EXPECT_EQ(passing.label, network.processes.front().transitions.at(0).label);
}

TEST(SplitAtSurfaces, StopsTimeAtAGapAndForbidsIt) {
  ir::AutomatonComponent component = sawtooth();
  component.modes.push_back({.kind = ir::Mode::Kind::Unresolved, .name = "lost", .reason = "why"});
  component.jumps.front().target = ir::ModeId{1};
  const ir::Network network = after("split-at-surfaces", automatonOf({component}, {"x <= 5"}));
  const ir::Location &lost = network.location(network.forbidden.at(0).locations.at(0));
  EXPECT_EQ(lost.name, "lost");
  EXPECT_EQ(toString(lost.invariant), "clock_stop <= 0");
  EXPECT_EQ(warningsOf(network), Texts{"the export is incomplete: runs stop in location lost, "
                                       "which counts as forbidden, because why"});
}

/// The sawtooth with `count` more variables at rest, which jumps only if none of them is 1.
ir::Automaton withClauses(int count) {
  std::vector<ir::Assignment> flow{{x, 1}};
  Formula condition;
  for (int index = 0; index < count; ++index) {
    const std::string name = "a" + std::to_string(index);
    flow.push_back({variable(name), 0});
    condition = condition && formula(name + " != 1");
  }
  return automatonOf({oneMode(flow, {jumpOn("x - 4", {{x, 0}}, condition)}, formula("x < 4"))});
}

TEST(ConvexGuards, GivesATransitionForEachOfFewPieces) {
  const ir::Network network = after("convex-guards", withClauses(2));
  std::vector<Formula> guards;
  for (const ir::Transition &transition : network.flat().transitions)
    guards.push_back(transition.guard);
  EXPECT_EQ(guards.size(), 4U);
  EXPECT_TRUE(means(Formula::any(guards), "x = 4 & a0 != 1 & a1 != 1"));
}

TEST(ConvexGuards, TestsManyPiecesClauseByClause) {
  // In place of 32: one for x = 4, two for each clause, and one that assigns.
  const ir::Network network = after("convex-guards", withClauses(5));
  EXPECT_EQ(network.flat().transitions.size(), 12U);
  EXPECT_EQ(llvm::count_if(network.flat().locations,
                           [](const ir::Location &each) { return each.kind == Kind::Transient; }),
            6);
}

TEST(ConvexGuards, ALabelThatOneProcessLosesIsLostToAll) {
  for (const size_t loser : {0U, 1U}) {
    ir::Network network = after("split-at-surfaces", automatonOf({counter()}));
    network.processes.at(loser).transitions.at(0).guard = formula("x < 1 & x > 2");
    passes::Pruner pruner;
    passes::makeGuardsConvex(network, pruner);
    EXPECT_TRUE(network.processes.at(1 - loser).transitions.empty());
  }
}

TEST(ConvexSets, GivesTheImageOfTheStartsAndThePiecesOfAFailure) {
  const ir::Symbol choice = ir::Symbol::parameter("x", 0, 0);
  ir::AutomatonComponent component = sawtooth();
  ir::Start &start = component.initial.front();
  start.choices = {choice};
  start.choiceBounds = formula("0 <= c <= 1").substitute([&](ir::Symbol) { return choice; });
  start.instant = start.reset = {{x, 2 * ir::Expr(choice) + 1}};
  const ir::Network network = after("convex-sets", automatonOf({component}, {"0 <= x <= 5"}));
  ASSERT_EQ(network.initial.size(), 1U);
  EXPECT_TRUE(means(network.initial.front().condition, "1 <= x <= 3"));
  ASSERT_EQ(network.forbidden.size(), 2U);
  EXPECT_TRUE(
      means(network.forbidden[0].condition || network.forbidden[1].condition, "x < 0 | x > 5"));
}

TEST(AddClock, OnlyWhereTimeIsRead) {
  EXPECT_EQ(after("add-clock", automatonOf({sawtooth()})).flat().variables, std::vector{x});
  ir::AutomatonComponent component = sawtooth();
  component.modes.front().flow = {{x, ir::Expr(ir::Symbol::time()) + 1}};
  EXPECT_EQ(after("add-clock", automatonOf({component})).flat().variables,
            (std::vector{x, ir::Symbol::time()}));
}

TEST(Flatten, MultipliesOutWithinItsLimits) {
  ir::Network network = after("add-clock", automatonOf({counter(), sawtooth("y")}));
  // Two sides of x = 4; y falls back on both, and x passes once.
  passes::flatten(network, {.locations = 2, .transitions = 2});
  EXPECT_EQ(network.processes.size(), 3U);
  EXPECT_THROW(passes::flattenOrRefuse(network, {1, 3}, "the tool"), ir::ExportRefused);
  passes::flatten(network, {.locations = 2, .transitions = 3});
  passes::requireWellFormed(network, "flatten");
  EXPECT_EQ(namesIn(network.flat()), (Texts{"run_b", "run_a"}));
  EXPECT_TRUE(means(network.flat().locations.back().invariant, "x >= 4 & y <= 4"));
}

TEST(TrimGuards, DropsWhatIsImpliedAndKeepsAStrictBoundThatMatters) {
  ir::Network network = after("flatten", automatonOf({sawtooth()}));
  ir::Transition &transition = network.flat().transitions.at(0);
  for (const auto &[guard, trimmed] : {std::pair("x > 1 & x < 7", "x > 1"), {"x > 0", "x >= 0"}}) {
    transition.guard = formula(guard);
    passes::trimGuards(network);
    EXPECT_EQ(transition.guard, formula(trimmed));
  }
}

TEST(ConfineFreeVariables, PicksAnOpenValueInALocationOfItsOwn) {
  const ir::Network network = after("confine-free-variables", automatonOf({openSawtooth()}));
  const ir::Symbol choice = ir::freeVariablesOf(network).at(0);
  ASSERT_EQ(namesIn(network.flat()), (Texts{"run", "choosing"}));
  EXPECT_NE(ir::lookUp(network.flat().locations[0].flow, choice), nullptr);
  EXPECT_EQ(ir::lookUp(network.flat().locations[1].flow, choice), nullptr);
  EXPECT_TRUE(has(backends::exportSpaceEx(network).configuration, "\"phaver\""));
}

TEST(RequirePolynomials, TakesASineInAFlowOnly) {
  EXPECT_NO_THROW(
      after("require-polynomials", automatonOf({oneMode({{x, expr("sin(x)")}}, {})}), FlowStar));
  EXPECT_THROW(after("require-polynomials", automatonOf({sawtooth()}, {"sin(x) < 1/2"}), FlowStar),
               ir::ExportRefused);
}

TEST(FunnelForbidden, LeadsEachSetThatCanBeMetToOneLocation) {
  const ir::Network network = after(
      "funnel-forbidden", automatonOf({sawtooth()}, {"x >= 1", "x <= 3", "x <= 5"}), FlowStar);
  ASSERT_EQ(network.forbidden.size(), 1U);
  EXPECT_EQ(network.location(network.forbidden.front().locations.at(0)).name, "failed");
  ASSERT_EQ(network.flat().transitions.size(), 3U);
  EXPECT_TRUE(means(network.flat().transitions.back().guard, "x >= 3"));
}

TEST(BoxInitial, StartsFromTheHullAndForbidsNothingThere) {
  const ir::Network network =
      after("box-initial", automatonOf({twoStarts()}, {"x^2 - 3*x + 2 >= 0"}), FlowStar);
  const ir::LocationRef entry = network.initial.at(0).locations.at(0);
  EXPECT_EQ(network.location(entry).kind, Kind::Transient);
  EXPECT_TRUE(has(toString(network), "initial box clock_stop in [0, 0], x in [0, 3]\n"));
  ASSERT_EQ(network.forbidden.size(), 2U);
  for (const ir::StatePredicate &states : network.forbidden)
    EXPECT_NE(states.locations.at(0), entry);
}

TEST(BoxChoices, TurnsTheIntervalRoundForANegativeSlope) {
  const ir::Network network = after("box-choices", automatonOf({openSawtooth()}), FlowStar);
  const ir::Transition &transition = network.flat().transitions.at(0);
  EXPECT_EQ(transition.guard, formula("x = 4"));
  EXPECT_TRUE(has(toString(network), "spread x in [-4, -2]\n"));
}

TEST(FunnelInitial, OnlyForStartsInSeveralLocations) {
  EXPECT_EQ(namesIn(after("funnel-initial", automatonOf({sawtooth()}), DReach).flat()),
            Texts{"run"});
  const ir::Network network = after("funnel-initial", automatonOf({twoStarts()}), DReach);
  EXPECT_EQ(namesIn(network.flat()), (Texts{"run", "fast", "entry"}));
  EXPECT_EQ(network.flat().transitions.size(), 2U);
}

TEST(LimitVariables, LiesAHundredTimesAboveTheConstants) {
  const ir::Network network =
      after("limit-variables", automatonOf({counter()}, {"x < 700"}), DReach);
  EXPECT_EQ(network.variableLimit, algebra::Rational(100'000));
}

TEST(LocateForbidden, LeavesOutWhatAnInvariantRulesOut) {
  const ir::Network network =
      after("locate-forbidden", automatonOf({counter()}, {"x <= 5"}), DReach);
  ASSERT_EQ(network.forbidden.size(), 1U);
  EXPECT_EQ(network.location(network.forbidden.front().locations.at(0)).name, "run_a");
}

TEST(AddClock, EndsEachStayAtTheTimeBound) {
  const ir::Network network =
      encodeUrgency(automatonOf({sawtooth()}), SpaceEx, {.time = 7}, "add-clock");
  EXPECT_TRUE(means(network.flat().locations.at(0).invariant, "x <= 4 & t <= 7"));
}

TEST(SeparateDiscreteValues, MovesABoundBetweenTwoValuesAndNoOther) {
  ir::Network network = after("trim-guards", automatonOf({oneMode({{x, 0}}, {})}, {"x = 0"}));
  const ir::LocationId only{};
  for (const auto &[assigned, forbidden, separated] : {std::tuple("x + 2", "x > 4", "x >= 5"),
                                                       {"x + 2", "x >= 4", "x >= 3"},
                                                       {"x + 2", "x < 4", "x <= 3"},
                                                       {"x + 2", "x <= 4", "x <= 5"},
                                                       {"x + 2", "x > 9/2", "x >= 5"},
                                                       {"1/3 - 3*x", "x < 0", "x <= -1/6"},
                                                       {"x/2 + 1", "x > 1", "x > 1"},
                                                       {"x + Pi", "x > 1", "x > 1"}}) {
    network.flat().transitions = {
        {.source = only, .target = only, .assignments = {{x, expr(assigned)}}}};
    network.forbidden = {{{}, formula(forbidden)}};
    passes::separateDiscreteValues(network);
    EXPECT_TRUE(means(network.forbidden.at(0).condition, separated)) << assigned;
  }
}

TEST(Export, WritesAnAutomatonThatHasNoProgram) {
  const ir::Automaton automaton = automatonOf({openSawtooth()}, {"x <= 3"});
  const auto spaceEx = backends::exportSpaceEx(encodeUrgency(automaton, SpaceEx));
  EXPECT_TRUE(has(spaceEx.model, "<assignment>x := -2 * choice_x + 5"));
  EXPECT_TRUE(has(spaceEx.configuration, "forbidden = \"x > 3\""));

  const auto flowStar = backends::exportFlowStar(encodeUrgency(automaton, FlowStar));
  EXPECT_TRUE(has(flowStar.model, "reset { x' := 5 + [-4, -2] }"));
  EXPECT_TRUE(has(flowStar.warnings.back(), "those in resets are closed"));

  const auto dReach = backends::exportDReach(encodeUrgency(automaton, DReach));
  EXPECT_TRUE(has(dReach.model, "goal:\n  @1 (x > 3);"));
}

TEST(Export, TakesNoNetworkThatIsNotReady) {
  const ir::Automaton automaton = automatonOf({sawtooth()});
  EXPECT_THROW(backends::exportSpaceEx(after("convex-guards", automaton)), algebra::InternalError);
  EXPECT_THROW(backends::exportFlowStar(encodeUrgency(automaton, SpaceEx)), algebra::InternalError);
}

} // namespace
} // namespace hydlac
