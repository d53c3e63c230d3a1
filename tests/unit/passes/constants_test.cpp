// Finding the values of constants, and putting them into guards.

#include "algebra/term/print.h"
#include "ir/program/walk.h"
#include "passes/program/constant_values.h"
#include "passes/program/passes.h"
#include "support/compiled.h"

#include <gtest/gtest.h>

namespace hydlac::passes {
namespace {

using Texts = std::vector<std::string>;

ir::Program withRoles(std::string_view source) {
  ir::Diagnostics diagnostics;
  ir::Program program = frontend::Unit::parse("m.hydla", source, {}, diagnostics)->lower().value();
  inferRoles(program);
  return program;
}

Texts constantsOf(std::string_view source) {
  const ir::Program program = withRoles(source);
  const std::vector<std::optional<ConstantValue>> values = constantValuesOf(program);
  Texts found;
  for (size_t index = 0; index < values.size(); ++index)
    if (values[index])
      found.push_back(program.variables[index].symbol.name() + " = " +
                      toString(values[index]->value));
  return found;
}

/// Does `rule` still mention `k`, which is 2, once constants are propagated?
bool keepsConstant(const std::string &rule, const std::string &others = "") {
  ir::Program program = withRoles(rule + ". k = 2 & [](k' = 0). " + others);
  propagateConstants(program, 0);
  EXPECT_EQ(ir::checkProgram(program), Texts{}) << rule;
  bool isKept = false;
  ir::forEachMention(program.modules.front().body, [&](ir::Symbol symbol, const ir::Constraint &) {
    isKept |= symbol.name() == "k";
  });
  return isKept;
}

TEST(ConstantValues, FollowFromEachOtherInAnyOrder) {
  EXPECT_EQ(constantsOf("[](c = a*b), b = a + 1, 2*a = 4, [](a' = 0 & b' = 0)."),
            (Texts{"a = 2", "b = 3", "c = 6"}));
}

TEST(ConstantValues, AreOnlyThoseThatNoRunCanChange) {
  for (const char *source :
       {"a = 1.", "a = 1 & [](a'- = 0).", "a = 1, [](a' = 0) << [](t = 1 => a = 2).",
        "a = 1 << b > 0, [](a' = 0).", "[](a = t).", "[](t < 1 => a = 1).", "a^2 = 1 & [](a' = 0).",
        "0 <= a <= 1 & [](a' = 0).", "b = 1 & [](b' = 1 & a = b).", "a- = 1 & [](a' = 0)."})
    EXPECT_EQ(constantsOf(source), Texts{}) << source;
}

TEST(PropagateConstants, RewritesGuardsAndConsequents) {
  EXPECT_FALSE(keepsConstant("[](x- = k- & y < k => x' = -x'-/k)"));
  EXPECT_FALSE(keepsConstant("[](m = k + 1)", "[](x- = m => y = 1)."));
  EXPECT_TRUE(keepsConstant("[](x' = k)", "[](x- = k => y = 1)."));
}

TEST(PropagateConstants, KeepsTheLeftLimitThatSwitchesAGuardOffAtTimeZero) {
  EXPECT_TRUE(keepsConstant("[](x < k- => y = 1)"));
  EXPECT_FALSE(keepsConstant("[](x < k- => y = y- + 1)"));
}

TEST(PropagateConstants, KeepsDomainsAndConflicts) {
  EXPECT_TRUE(keepsConstant("[](t = 1 => y = (k - 2)*x^(1/2))"));
  EXPECT_TRUE(keepsConstant("[](t = 1 => y = 1/(k - 2))"));
  EXPECT_TRUE(keepsConstant("[](t = 1 => k = 3)"));
  EXPECT_FALSE(keepsConstant("[](t = 1 => y = k*x^(1/2))"));
}

// Through k the guard reaches y, lends it continuity, and is off where y jumps.
TEST(PropagateConstants, KeepsWhatConnectsAGuardToAValueThatMayJump) {
  EXPECT_TRUE(keepsConstant("[](x > k => y' = 0)", "[](t = 1 => y = k + y-)."));
  EXPECT_FALSE(keepsConstant("[](x > k => y' = 0)", "[](t = 1 => y = 1 + y-)."));
}

TEST(PropagateConstants, LeavesFewAloneAndSetsManyAside) {
  const auto componentsWith = [](size_t count) {
    return support::Compiled("K := {k1..k" + std::to_string(count) +
                             "}. x = 0 & [](x' = 1), {K[i] = i & [](K[i]' = 0) | i in {1..|K|}},"
                             "{[](x- = k => y = k) | k in K}.")
        .program.components.size();
  };
  EXPECT_EQ(componentsWith(fewConstants), 1U);
  EXPECT_EQ(componentsWith(fewConstants + 1), 2U);
}

} // namespace
} // namespace hydlac::passes
