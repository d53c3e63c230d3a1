#include "algebra/term/print.h"
#include "passes/automaton/compile.h"
#include "support/compiled.h"
#include "verify/equivalence/simulation_check.h"
#include "verify/induction/conserved.h"
#include "verify/induction/induction.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

namespace hydlac::verify {
namespace {

Induction induce(const std::string &source, const std::string &property) {
  support::Compiled model(source);
  return proveByInduction(passes::compileAutomaton(model.program, model.diagnostics),
                          model.guard(property));
}

std::string ball(const char *rebound = "3/4") {
  return fmt::format("2 <= y <= 6 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -{} * y'-).",
                     rebound);
}

std::string oven(const char *off = "200") {
  return fmt::format("heat = 190 & on = 0, [](on = 0 => heat' = 20 - heat), "
                     "[](on = 1 => heat' = 300 - heat), [](on' = 0) << "
                     "([](heat- = 180 => on = 1), [](heat- = {} => on = 0)).",
                     off);
}

/// The level rises for `lag` more seconds after it reaches 6.
std::string basin(const char *longestLag = "1") {
  return fmt::format("h = 2 & s = 0 & c = 0 & 0 < lag <= {} & [](lag' = 0), "
                     "[](s < 2 => h' = 3), [](s = 2 => h' = -1), [](s' = 0 & c' = 1) << "
                     "([](s- = 0 & h- = 6 => s = 1 & c = 0), "
                     "[](s- = 1 & c- = lag => s = 2 & c = 0), "
                     "[](s- = 2 & h- = 2 => s = 0 & c = 0)).",
                     longestLag);
}

/// A property that holds, and a change to the model or to the property after which it does not.
struct Claim {
  const char *name;
  std::string model;
  std::string property;
  std::string unsafeModel;
  std::string falseProperty;
};

const std::string pulse = "c = 0, [](c' = 1 & b = 0) << [](c- = 2 => c = 0 & b = {}).";
const std::string spring = "x = 2 & x' = 0 & [](x'' = -4 * x + {} * x').";
const std::string ramps = "a = 0 & b = 1, [](a' = 1) << [](a- = 1 => a = 0), "
                          "[](b' = 2) << [](b- = {} => b = 1).";
const std::string swap = "a = 0 & b = 1 & c = 0, [](a' = 0 & b' = 0 & c' = 1) << "
                         "[](c- = 1 => c = 0 & a = b- & b = {} * a-).";
const std::string pushed = "x = 0 & [](x' = u - x & -1 <= u <= {}).";

std::string with(const std::string &model, const char *value) {
  return fmt::format(fmt::runtime(model), value);
}

const std::vector<Claim> claims{
    {"floor", ball(), "y >= 0", ball("(-1)"), "y > 0"},
    {"energy", ball(), "y <= 6", ball("101/100"), "y < 6"},
    {"speed", ball(), "y'^2 <= 120", ball("11/10"), "y'-^2 < 120"},
    {"exponential", oven(), "180 <= heat <= 200", oven("201"), "heat < 200"},
    {"clocks", basin(), "2 <= h <= 9", basin("1.001"), "h < 9"},
    {"instants", with(pulse, "1"), "b <= 1", with(pulse, "2"), "b < 1"},
    {"friction", with(spring, "(-1)"), "-2 <= x <= 2", with(spring, "1/100"), "x >= 0"},
    {"product", with(ramps, "3"), "a + b <= 4", with(ramps, "5"), "a + b < 3.99"},
    {"relation", with(swap, "1"), "a + b = 1", with(swap, "2"), "a <= b"},
    {"input", with(pushed, "1"), "x < 2", with(pushed, "3"), "x < 1/2"},
};

class Claims : public testing::TestWithParam<Claim> {};

TEST_P(Claims, AreProved) {
  const Induction proof = induce(GetParam().model, GetParam().property);
  ASSERT_TRUE(proof.invariant) << proof.obstacle;
  EXPECT_FALSE(proof.invariant->facts.empty());
}

TEST_P(Claims, AreNotProvedOfAnUnsafeModel) {
  EXPECT_FALSE(induce(GetParam().unsafeModel, GetParam().property).invariant);
}

TEST_P(Claims, AreNotProvedWhenTooStrong) {
  EXPECT_FALSE(induce(GetParam().model, GetParam().falseProperty).invariant);
}

INSTANTIATE_TEST_SUITE_P(Induction, Claims, testing::ValuesIn(claims),
                         [](const auto &test) { return test.param.name; });

TEST(Induction, DoesNotTrustDerivativesAtASingularity) {
  // x = (1 - t/2)^2 is 0 at t = 2, although its rate is 0 there too.
  EXPECT_FALSE(induce("x = 1 & [](x' = -x^(1/2)).", "x > 0").invariant);
}

TEST(Induction, DoesNotProveAPropertyThatLosesItsValue) {
  // x = t, so the root has no real value after t = 1.
  const std::string ramp = "x = 0 & [](x' = 1).";
  EXPECT_FALSE(induce(ramp, "sqrt(1 - x) < 2").invariant);
  EXPECT_FALSE(induce(ramp, "sqrt(1 - x) >= 0").invariant);
  EXPECT_FALSE(induce(ramp, "1 / (x - 1) != 0").invariant);
  EXPECT_TRUE(induce(ramp, "sqrt(1 + x) >= 1").invariant);
}

TEST(Induction, WarnsOfZenoAndStuckRunsOnlyWhereTheyMayOccur) {
  EXPECT_NE(induce(ball(), "y >= 0").warnings.at(0).find("Zeno"), std::string::npos);
  EXPECT_NE(induce("[](x = 1), [](t = 3 => x = 2).", "x = 1").warnings.at(0).find("stuck"),
            std::string::npos);
  EXPECT_EQ(induce(oven(), "heat <= 200").warnings, std::vector<std::string>{});
}

TEST(Conserved, FindsTheEnergyOfAPendulum) {
  using algebra::parseExpr;
  const ir::Mode swing{.flow = {{ir::Symbol::variable("a"), parseExpr("a'")},
                                {ir::Symbol::variable("a", 1), parseExpr("-3*sin(a)")}}};
  EXPECT_EQ(conservedQuantities(swing, false), std::vector{parseExpr("a'^2 - 6*cos(a)")});
}

bool match(const std::string &first, const std::string &second) {
  support::Compiled a(first);
  support::Compiled b(second);
  return checkSimulation(passes::compileAutomaton(a.program, a.diagnostics),
                         passes::compileAutomaton(b.program, b.diagnostics))
      .bisimulation.has_value();
}

TEST(SimulationCheck, IgnoresHowAProgramIsWritten) {
  EXPECT_TRUE(match(ball(), "2 <= y <= 6 & y' = 0, [](y != 0 => y'' = -10), "
                            "[](y- = 0 => 4 * y' + 3 * y'- = 0)."));
  EXPECT_TRUE(match("x = 0 & [](x' = 2).", "[](x = 2 * t)."));
  EXPECT_TRUE(match("x = 0 & [](x' = 2).", "x = 0, [](t < 1 => x' = 2), [](t >= 1 => x' = 2)."));
}

TEST(SimulationCheck, SeesEveryKindOfDifference) {
  EXPECT_FALSE(match(ball(), ball("0.7501")));
  EXPECT_FALSE(match("x = 1 & [](x' = 2).", "[](x = 2 * t)."));
  EXPECT_FALSE(match(oven(), oven("199")));
  EXPECT_FALSE(match(basin(), basin("2")));
  EXPECT_FALSE(match(basin("2"), basin()));
  EXPECT_FALSE(match(with(pulse, "1"), with(pulse, "2")));
  EXPECT_FALSE(match("[](x = 1).", "[](x = 1), [](t = 3 => x = 2)."));
}

} // namespace
} // namespace hydlac::verify
