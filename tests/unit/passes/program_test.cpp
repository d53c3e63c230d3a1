// Each pass over a program alone, and the checker that follows it.

#include "algebra/term/print.h"
#include "frontend/frontend.h"
#include "ir/program/check.h"
#include "ir/program/local_name.h"
#include "ir/program/print.h"
#include "ir/program/walk.h"
#include "passes/program/passes.h"
#include "passes/program/pipeline.h"

#include <gtest/gtest.h>
#include <llvm/ADT/StringExtras.h>

namespace hydlac::passes {
namespace {

using ir::Constraint;
using Texts = std::vector<std::string>;

/// `source` after the front end and just these passes, each of which must leave it well formed.
ir::Program after(std::initializer_list<void (*)(ir::Program &)> passes, std::string_view source,
                  std::string_view assumption = "true") {
  ir::Diagnostics diagnostics;
  const auto unit = frontend::Unit::parse("m.hydla", source, {}, diagnostics);
  if (!unit)
    throw std::invalid_argument(diagnostics.render(diagnostics.all().at(0)));
  ir::Program program = unit->lower().value();
  program.assumption = algebra::parseFormula(assumption);
  for (const auto pass : passes) {
    pass(program);
    EXPECT_EQ(ir::checkProgram(program), Texts{}) << source;
  }
  return program;
}

ir::Program typed(std::string_view source) { return after({inferRoles, typeConstraints}, source); }

ir::Program split(std::string_view source, std::string_view assumption = "true") {
  return after({inferRoles, typeConstraints, splitComponents}, source, assumption);
}

std::vector<const Constraint *> allOfKind(const ir::Module &module, Constraint::Kind kind) {
  std::vector<const Constraint *> found;
  ir::forEachConstraint(module.body, [&](const Constraint &each, ir::Placement) {
    if (each.kind == kind)
      found.push_back(&each);
  });
  return found;
}

size_t leftAfterFolding(std::string_view source, Constraint::Kind kind) {
  return allOfKind(after({foldConstants}, source).modules.at(0), kind).size();
}

TEST(FoldConstants, RemovesWhatSaysNothing) {
  EXPECT_EQ(leftAfterFolding("[](1 < 2 => x = 1).", Constraint::Kind::Guarded), 0U);
  EXPECT_EQ(leftAfterFolding("[](1 = 1 & x' = x' & 1 = 2).", Constraint::Kind::Relation), 2U);
}

TEST(FoldConstants, KeepsAGuardThatHasAMeaning) {
  for (const char *source : {"[](2 < 1 => x = 1).", "[](1 < 2 => x = y-).", "[](y- = y- => x = 1).",
                             "1 < 2 => [](x = 1)."})
    EXPECT_EQ(leftAfterFolding(source, Constraint::Kind::Guarded), 1U) << source;
}

std::string rolesIn(std::string_view source) {
  Texts roles;
  for (const ir::Variable &variable : after({inferRoles}, source).variables)
    roles.emplace_back(toString(variable.role));
  return llvm::join(roles, " ");
}

TEST(InferRoles, ReadsHowEachVariableChanges) {
  EXPECT_EQ(rolesIn("a = 2 & 0 < b < 1 & c = 0 & d = 0 &"
                    "[](a' = 0 & b' = 0 & e' = a*b & f = e + 1 & 0 < g < 1),"
                    "[](c' = 0 & d' = 0) << [](e- = 1 => c = 1 & d = d- + b), [](h = 3)."),
            "constant parameter discrete held continuous algebraic input constant");
  EXPECT_EQ(rolesIn("x = 0 & [](x'- = 1)."), "continuous");
}

TEST(InferRoles, CallsNothingConstantThatMayChange) {
  EXPECT_EQ(rolesIn("x = 1, [](x' = 0) << [](t = 1 => x = 2)."), "discrete");
  EXPECT_EQ(rolesIn("[](t < 1 => x = 3)."), "discrete");
  EXPECT_EQ(rolesIn("x = 1 & [](x'- = 0)."), "discrete");
}

/// The module `constraint`, where `x` and `y` move and `m` and `n` are held.
ir::Module typedAmongOthers(const std::string &constraint) {
  const ir::Program program = typed(
      "IT <=> " + constraint + ". REST <=> [](x' = 1 & y'' = -1 & m' = 0 & n' = 0). REST << IT.");
  return *llvm::find_if(program.modules, [](const ir::Module &each) { return each.name == "IT"; });
}

void expectKinds(const std::vector<std::pair<std::string, std::string>> &cases) {
  for (const auto &[constraint, expected] : cases) {
    const ir::Module module = typedAmongOthers(constraint);
    Texts kinds;
    for (const Constraint *relation : allOfKind(module, Constraint::Kind::Relation))
      kinds.emplace_back(toString(relation->relationKind));
    EXPECT_EQ(llvm::join(kinds, " "), expected) << constraint;
  }
}

TEST(TypeConstraints, ALeftLimitAloneMakesNoReset) {
  expectKinds({{"[](z' = -z-)", "flow"},
               {"[](z'' = -z'-)", "flow"},
               {"[](z'- = 1)", "flow"},
               {"[](z = 2*x-)", "algebraic"},
               {"[](m = 1 => z' = -z-)", "flow"}});
}

TEST(TypeConstraints, AGuardThatLastsMakesNoReset) {
  expectKinds({{"[](m- = 1 => z' = 2 & w = x)", "flow algebraic"},
               {"[](x- < 9 => z' = -z)", "flow"},
               {"[](x- = 9 | m- = 1 => z' = 2)", "flow"},
               {"[](y' = 0 => z' = 0)", "flow"},
               {"[](t < 3 => z = 0)", "algebraic"},
               {"[](x- = 9 => [](z' = 2))", "flow"}});
}

TEST(TypeConstraints, FindsResets) {
  expectKinds({{"[](x- = 9 => y' = 0 & z = 1)", "reset reset"},
               {"[](y'- = 0 & m- = 1 => z = 1)", "reset"},
               {"[](t = 3 => (m = 1 => z = 1))", "reset"},
               {"[](m != m- => z = 1)", "reset"},
               {"[](x- >= 9 => x = 0 & m = 1)", "reset reset"},
               {"[](y <= 0 => y' = -y'-)", "reset"},
               {"[](x = 9 => z = y-)", "reset"},
               {"[](1 <= u' <= 2 & (u- = 9 => z = 1))", "bound bound reset"},
               {"[](x > 9 => n = n- + 1)", "reset"}});
}

TEST(TypeConstraints, TellsTheStartFromLaterTimes) {
  expectKinds({{"z' = 1 & z < 2", "initial initial"},
               {"x = 0 => z = 1", "initial"},
               {"x = 0 => [](z' = 1 & z < 2)", "flow bound"},
               {"[](1 <= z' <= 2 & z != x-)", "bound bound bound"}});
}

TEST(TypeConstraints, AGuardIsInThePresentOnlyIfItReadsAPresentValue) {
  const auto tenseOf = [](const std::string &guard) {
    const ir::Module module = typedAmongOthers("[](" + guard + " => z = 1)");
    return allOfKind(module, Constraint::Kind::Guarded).at(0)->tense;
  };
  EXPECT_EQ(tenseOf("x = 1"), ir::Tense::Present);
  EXPECT_EQ(tenseOf("x- = 1 & m = 0"), ir::Tense::Present);
  EXPECT_EQ(tenseOf("y'- < t"), ir::Tense::LeftLimits);
  EXPECT_EQ(tenseOf("x- + m = m"), ir::Tense::LeftLimits);
  EXPECT_EQ(tenseOf("t < 3"), ir::Tense::Time);
}

TEST(SplitComponents, PartsWhatCannotInteract) {
  EXPECT_EQ(split("[](x = t), [](y = t).").components.size(), 2U);
  EXPECT_EQ(split("(x = 1, y = 1) << z = 1.").components.size(), 3U);
  EXPECT_EQ(split("x = 1 << y = 1 << z = 1.").components.size(), 2U);
  EXPECT_EQ(split("x > 0, y > 0, z > 0.", "x < y & z = 1").components.size(), 2U);
  const ir::Program program = split("a = 1, b = 1 << $TRUE.");
  EXPECT_EQ(program.components.at(1).modules.size(), 2U);
  EXPECT_EQ(program.components.at(1).priorities, std::vector<uint32_t>{0});
}

TEST(SplitComponents, KeepsTogetherWhatCan) {
  for (const char *source : {"[](x = t & y = t).", "[](x = 1), [](x- = 1 => y = 1).",
                             "(x = 1, y = 1) << 1 = 1 << $TRUE.", "$TRUE."})
    EXPECT_EQ(split(source).components.size(), 1U) << source;
}

TEST(ProgramChecker, FindsBrokenPromises) {
  const std::vector<void (*)(ir::Program &)> faults{
      [](ir::Program &p) { p.variables.at(0).order = 0; },
      [](ir::Program &p) { p.variables.at(0).isLocal = true; },
      [](ir::Program &p) { std::swap(p.variables.at(0), p.variables.at(1)); },
      [](ir::Program &p) { p.modules.at(1).body.mentions.clear(); },
      [](ir::Program &p) { p.modules.at(0).body.children.clear(); },
      [](ir::Program &p) { p.modules.at(1).name = p.modules.at(0).name; },
      [](ir::Program &p) { p.priorities.at(0).stronger = p.priorities.at(0).weaker; },
      [](ir::Program &p) { p.components.pop_back(); }};
  for (const auto &spoil : faults) {
    ir::Program program = split("[](x' = 1) << y = 2.");
    spoil(program);
    EXPECT_FALSE(ir::checkProgram(program).empty());
  }
}

TEST(ProgramChecker, RejectsAWrongOrMissingType) {
  const auto faultsAfter = [](auto spoil) {
    ir::Program program = split("DECAY <=> [](z- > 1 => z' = -z-). DECAY.");
    spoil(program.variables.at(0), program.modules.at(0).body.children.at(0));
    return ir::checkProgram(program);
  };
  EXPECT_EQ(faultsAfter([](auto &z, auto &) { z.role = ir::Role::Constant; }),
            Texts{"variable z has the role constant but is continuous"});
  EXPECT_EQ(faultsAfter([](auto &z, auto &) { z.role = ir::Role::Unknown; }),
            Texts{"variable z has no role"});
  const Texts wrong{"module DECAY has a constraint with the wrong timing, kind or tense"};
  for (const ir::RelationKind kind : {ir::RelationKind::Reset, ir::RelationKind::Unknown})
    EXPECT_EQ(faultsAfter([&](auto &, auto &guard) { guard.children[0].relationKind = kind; }),
              wrong);
  EXPECT_EQ(faultsAfter([](auto &, auto &guard) { guard.tense = ir::Tense::Present; }), wrong);
  EXPECT_EQ(faultsAfter([](auto &, auto &guard) { guard.timing = ir::Timing::Start; }), wrong);
}

TEST(ProgramPipeline, BlamesThePassAfterWhichAFaultShows) {
  ir::Program program = after({}, "[](x' = 1).");
  ir::Diagnostics diagnostics;
  try {
    runProgramPasses(program, diagnostics, true, [&](const std::string &pass) {
      if (pass == "infer-roles")
        program.variables[0].role = ir::Role::Held;
    });
    FAIL() << "the wrong role went unnoticed";
  } catch (const algebra::InternalError &error) {
    EXPECT_STREQ(
        error.what(),
        "after the pass propagate-constants, variable x has the role held but is continuous");
  }
}

TEST(LocalName, IsUniqueAndDoesNotGrowWithARecursion) {
  const ir::LocalName copy = ir::LocalName("c", 1).copy(2);
  EXPECT_EQ(copy.symbol().name(), "c$1$2");
  EXPECT_EQ(copy.nested(1).nested(1).symbol().name(), "c$1$2_3");
  EXPECT_EQ(copy.nested(1).nested(2).nested(1).symbol().name(), "c$1$2_2$b2_2");
  EXPECT_EQ(copy.nested(2).written(), "c");
  EXPECT_TRUE(ir::LocalName::names(copy.symbol().withOrder(1).leftLimit()));
  EXPECT_FALSE(ir::LocalName::names(ir::Symbol::variable("c_2")));
  EXPECT_FALSE(ir::LocalName::names(ir::Symbol::elapsed()));
}

} // namespace
} // namespace hydlac::passes
