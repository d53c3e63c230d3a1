#include "algebra/term/print.h"
#include "semantics/local_truth.h"
#include "support/compiled.h"
#include "verify/run/recorders.h"

#include <gtest/gtest.h>

namespace hydlac {
namespace {

using algebra::Expr;
using algebra::parseExpr;
using algebra::parseFormula;
using algebra::Symbol;

const char *const beads = R"(
  Xs := {x1..x7}.
  AT(x, s, v) <=> x = s & x' = v.
  SLIDE(x) <=> [](x'' = 0).
  SWAP(a, b) <=> [](a- = b- => a' = b'- & b' = a'-).
  END(x) <=> [](x- = 0 | x- = 24 => x' = -x'-).
  AT(x1, 3, 2), {AT(Xs[i], 3 * i, 0) | i in {2..7}}.
  {(SLIDE(Xs[i]), SLIDE(Xs[j])) << SWAP(Xs[i], Xs[j]) | i in {1..6}, j in {i+1..7}}.
  {SLIDE(x) << END(x) | x in Xs}.
)";

const char *const stairs = R"(
  STEP(k) <=> [](y- = 0 & k <= x- < k + 1 => y' = -y'- & last = k).
  x = 1/4 & x' = 3 & y = 5 & y' = 0 & last = -1.
  [](x'' = 0) << [](x- = 0 | x- = 20 => x' = -x'-).
  ([](y'' = -10), [](last' = 0)) << {STEP(k) | k in {0..19}}.
)";

const char *const lanes = R"(
  LANE(k) <=> [](k <= x < k + 1 => x' = k + 1).
  x = 0, [](x' = 0) << {LANE(k) | k in {0..15}}.
)";

const char *const sliding = R"(
  BRAKE(k) <=> [](y- = 0 & k <= x- < k + 1 => v = 16 - k).
  x = 0 & y = 0 & [](y' = 0 & x' = v), [](v = 1) << {BRAKE(k) | k in {0..14}}.
)";

/// The pads are found by the present value of x, which a gust moves at the very landing at t = 3.
const char *const pads = R"(
  Ends := {e0..e80}.
  PAD(from, to) <=> [](y- = 0 & from <= x < to => y' = -y'- & last = from).
  {Ends[k + 1] = k & [](Ends[k + 1]' = 0) | k in {0..80}}.
  x = 1/4 & y = 5 & y' = 0 & last = -1.
  [](x' = 1/2) << [](t = 3 => x = x- + 7).
  ([](y'' = -10), [](last' = 0)) << {PAD(Ends[k], Ends[k + 1]) | k in {1..80}}.
)";

Expr valueAt(const char *source, const char *time, const char *name) {
  const support::Compiled compiled(source);
  semantics::System system = compiled.system();
  const ir::Snapshots snapshots = verify::stateAt(system, parseExpr(time), {});
  EXPECT_EQ(snapshots.states.size(), 1U);
  for (const ir::Binding &binding : snapshots.states.at(0).values)
    if (binding.variable.toString() == name)
      return binding.value.exact.value();
  ADD_FAILURE() << name << " has no value: " << snapshots.states[0].reason;
  return {};
}

std::string describeRun(const support::Compiled &compiled,
                        const semantics::ResolverOptions &options) {
  semantics::System system = compiled.system(options);
  verify::RunOptions run;
  run.bound.phases = 60;
  std::string text;
  for (const ir::Phase &phase : verify::simulate(system, run).phases) {
    text += "\n" + algebra::toString(phase.start.exact.value()) + ":";
    for (const ir::Binding &binding : phase.values)
      text +=
          " " + binding.variable.toString() + "=" + algebra::toString(binding.value.exact.value());
    for (const ir::ModuleId module : phase.dropped)
      text += " -" + compiled.program.module(module).name;
    for (const ir::ModuleId module : phase.fired)
      text += " +" + compiled.program.module(module).name;
  }
  return text;
}

TEST(Execution, ReuseAndGuardReductionChangeNothing) {
  for (const char *source : {beads, stairs, lanes, sliding, pads}) {
    const support::Compiled compiled(source);
    const std::string plain = describeRun(compiled, {false, SIZE_MAX});
    EXPECT_GT(std::count(plain.begin(), plain.end(), '\n'), 30);
    EXPECT_EQ(describeRun(compiled, {true, SIZE_MAX}), plain);
    EXPECT_EQ(describeRun(compiled, {false, 1}), plain);
    EXPECT_EQ(describeRun(compiled, {true, 1}), plain);
  }
}

TEST(Execution, IndexedGuardsGiveCalculatedValues) {
  // The impulse travels as one free bead would: from 3 to the end at 24, then 1 back.
  EXPECT_EQ(valueAt(beads, "11", "x7"), Expr(23));
  // Landings are at odd times; at t = 9 the walker has turned at 20 and is at 40 - 27.25.
  EXPECT_EQ(valueAt(stairs, "19/2", "last"), Expr(12));
  // Lane k takes 1/(k + 1).
  EXPECT_EQ(valueAt(lanes, "1 + 1/2 + 1/3 + 1/8", "x"), parseExpr("7/2"));
  EXPECT_EQ(valueAt(sliding, "1/16 + 1/15 + 1/28", "x"), parseExpr("5/2"));
}

TEST(Execution, ConstantsInVariablesAreIndexedAndStayInTheState) {
  // At t = 3, x jumps from 7/4 to 35/4.
  EXPECT_EQ(valueAt(pads, "4", "last"), Expr(8));
  EXPECT_EQ(valueAt(pads, "4", "e17"), Expr(17));
  const support::Compiled compiled(pads);
  EXPECT_EQ(describeRun(compiled, {}), describeRun(support::Compiled(pads, false), {}));
  semantics::System system = compiled.system();
  verify::stateAt(system, 40, {});
  const semantics::ResolverStatistics counts = system.components.back()->statistics();
  EXPECT_EQ(counts.events, 20U);
  EXPECT_LE(counts.guardsExamined, 4 * counts.events);
}

TEST(Execution, TheIndexExaminesFewGuardsAndReusesPhases) {
  const support::Compiled compiled(stairs);
  semantics::System system = compiled.system();
  verify::stateAt(system, 400, {});
  const semantics::ResolverStatistics counts = system.components.front()->statistics();
  EXPECT_LE(counts.guardsExamined, 3 * counts.events);
  EXPECT_GE(10 * counts.reusedPhases, 9 * counts.phases);
}

TEST(Execution, SimultaneousEventsOfComponentsShareAnInstant) {
  const support::Compiled compiled(R"(
    SAW(x, top) { x = 0, [](x' = 1) << [](x- = top => x = 0) }.
    SAW(a, 2), SAW(b, 3).)");
  semantics::System system = compiled.system();
  verify::RunOptions run;
  run.bound.time = 7;
  std::vector<Expr> instants;
  for (const ir::Phase &phase : verify::simulate(system, run).phases)
    if (phase.isInstant)
      instants.push_back(phase.start.exact.value());
  EXPECT_EQ(instants, (std::vector<Expr>{0, 2, 3, 4, 6}));
}

TEST(Execution, SolvesSimultaneousEquationsWithStateInTheCoefficients) {
  // At t = 2: 2u + w = 7 and u - 2w = 1.
  const char *const source = "k = 0 & [](k' = 1), [](k * u + w = 7 & u - k * w = 1).";
  EXPECT_EQ(valueAt(source, "2", "u"), Expr(3));
  EXPECT_EQ(valueAt(source, "2", "w"), Expr(1));
}

TEST(Flow, LooksAtTheFirstDerivativeThatIsNotZero) {
  const auto falling = [](Symbol symbol) -> std::optional<Expr> {
    return symbol.order() == 0 ? Expr(symbol.withOrder(1)) : Expr(-10);
  };
  const algebra::Formula above = parseFormula("y > 0");
  EXPECT_EQ(semantics::justAfter(above, falling).holds, parseFormula("y > 0 | (y = 0 & y' > 0)"));
  EXPECT_EQ(semantics::justBefore(above, falling).holds, parseFormula("y > 0 | (y = 0 & y' < 0)"));
  EXPECT_TRUE(semantics::justAfter(parseFormula("y = 0"), falling).holds.isFalse());
  const auto unknown = [](Symbol) { return std::optional<Expr>(); };
  EXPECT_EQ(semantics::justAfter(above, unknown).unsettled, parseFormula("y = 0"));
}

} // namespace
} // namespace hydlac
