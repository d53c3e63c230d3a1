#include "algebra/logic/linear_terms.h"
#include "algebra/solve/elimination.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

namespace hydlac::algebra {
namespace {

Expr read(const char *text) { return parseExpr(text); }
Symbol named(const char *name) { return Symbol::variable(name); }

struct Numbered {
  Expr value;
  int number = 0;
};

TEST(Pivot, NeedsAnEquationOfDegreeOne) {
  EXPECT_EQ(linearPart(read("a*x + b"), named("x")).value().solution(), read("-b/a"));
  for (const char *text : {"x^2 + x", "x + sin(x)", "x/(x + 1)", "y"})
    EXPECT_FALSE(linearPart(read(text), named("x"))) << text;
}

TEST(Pivot, IsTheFirstThatTheTestAccepts) {
  const Expr equation = read("w^2 + a*x + Pi*y + 2*z");
  const std::vector unknowns{named("w"), named("x"), named("y"), named("z")};
  EXPECT_EQ(firstPivot(equation, unknowns, isRationalPivot).value().unknown, named("z"));
  std::vector<Expr> asked;
  const auto pivot = firstPivot(equation, unknowns, [&](const Expr &coefficient) {
    asked.push_back(coefficient);
    return isConstantPivot(coefficient);
  });
  EXPECT_EQ(pivot.value().solution(), read("-(w^2 + a*x + 2*z)/Pi"));
  EXPECT_EQ(asked, (std::vector{read("a"), pi()}));
  EXPECT_FALSE(firstPivot(equation, named("x"), isConstantPivot));
}

TEST(Pivot, IsNoConstantThatOnlyLooksDifferentFromZero) {
  EXPECT_FALSE(isConstantPivot(read("atan(1/2) + atan(1/3) - Pi/4")));
  EXPECT_FALSE(isRationalPivot(0));
}

TEST(Pivot, TheSmallestIsTheFirstOfItsSize) {
  const std::vector unknowns{named("x"), named("y"), named("z")};
  const auto any = [](const Expr &) { return true; };
  EXPECT_EQ(smallestPivot(read("(a + b)*x + a*y + b*z"), unknowns, any).value().unknown,
            named("y"));
}

TEST(SolvedForm, SolvesASystemByBackSubstitution) {
  const std::vector unknowns{named("x"), named("y"), named("z")};
  SolvedForm<Numbered> solved;
  for (const char *text : {"x + y + z - 6", "x - y + 1", "2*x + y - z - 1"}) {
    const LinearPart pivot =
        firstPivot(solved.reduce(read(text)), unknowns, isRationalPivot).value();
    solved.assign(pivot.unknown, {pivot.solution()}, IfUndefined::Throw);
  }
  EXPECT_EQ(solved.reduce(read("100*x + 10*y + z + a")), read("123 + a"));
  EXPECT_EQ(solved.find(named("a")), nullptr);
}

TEST(SolvedForm, ShowsWhichEntriesAreUsedAndRewritten) {
  SolvedForm<Numbered> solved;
  solved.assign(named("x"), {read("z + 1"), 1}, IfUndefined::Throw);
  solved.assign(named("y"), {read("a"), 2}, IfUndefined::Throw);
  std::vector<int> seen;
  const auto note = [&](const Numbered &entry) { seen.push_back(entry.number); };
  solved.assign(named("z"), {4, 3}, IfUndefined::Throw, note);
  EXPECT_EQ(solved.reduce(read("2*y"), note), read("2*a"));
  EXPECT_EQ(seen, (std::vector{1, 2}));
  EXPECT_EQ(solved.find(named("x"))->value, Expr(5));
}

// u0 = u1 + 1, u1 = u2 + 1 and so on rewrite every earlier entry, until u99 = 0 settles them all.
TEST(SolvedForm, FindsTheEntriesToRewriteAmongMany) {
  const auto unknown = [](int index) { return Symbol::variable("u" + std::to_string(index)); };
  SolvedForm<Numbered> solved;
  for (int index = 0; index < 99; ++index)
    solved.assign(unknown(index), {Expr(unknown(index + 1)) + 1}, IfUndefined::Throw);
  solved.assign(unknown(99), {0}, IfUndefined::Throw);
  for (int index = 0; index < 100; ++index)
    EXPECT_EQ(solved.find(unknown(index))->value, Expr(99 - index));
}

TEST(LinearTerms, AreRenamedAsASubstitutionWould) {
  for (const char *text : {"2*x - 3*y + z < 1", "x = y", "y >= 0", "x*y > z", "x < y | 2*z = x"})
    for (const char *names : {"abc", "cba", "yzx", "aab"}) {
      const auto newName = [&](Symbol old) {
        return Symbol::variable(std::string(1, names[old.name()[0] - 'x']));
      };
      const Formula formula = parseFormula(text);
      EXPECT_EQ(renamed(formula, newName), formula.substitute([&](Symbol old) {
        return Expr(newName(old));
      })) << text
          << " in " << names;
    }
  EXPECT_EQ(linearTermsOf(read("3/2*x + 5")).value().front().coefficient, Rational(3, 2));
  EXPECT_FALSE(linearTermsOf(read("x^2 + 5")));
  EXPECT_FALSE(linearTermsOf(read("x/y")));
}

TEST(SolvedForm, ThrowsOrForgetsAtAPole) {
  SolvedForm<Numbered> solved;
  solved.assign(named("x"), {read("1/z")}, IfUndefined::Throw);
  solved.assign(named("y"), {read("z + 1")}, IfUndefined::Throw);
  SolvedForm<Numbered> strict = solved;
  EXPECT_THROW(strict.assign(named("z"), {0}, IfUndefined::Throw), DomainError);
  solved.assign(named("z"), {0}, IfUndefined::Forget);
  EXPECT_EQ(solved.reduce(read("x + y + z")), read("x + 1"));
}

// The rates of x, v, x^2 and v^2 where x' = v and v' = -4*x.
TEST(RowEchelon, FindsTheEnergyOfASpring) {
  RowEchelon rates;
  EXPECT_FALSE(rates.add(read("v"), read("x")));
  EXPECT_FALSE(rates.add(read("-4*x"), read("v")));
  EXPECT_FALSE(rates.add(read("2*x*v"), read("x^2")));
  EXPECT_EQ(rates.add(read("-8*x*v"), read("v^2")), read("v^2 + 4*x^2"));
}

TEST(RowEchelon, CombinesSeveralRows) {
  RowEchelon rows;
  EXPECT_FALSE(rows.add(read("x + y"), read("a")));
  EXPECT_FALSE(rows.add(read("y + 1"), read("b")));
  EXPECT_EQ(rows.add(read("2*x - y - 3"), read("c")), read("c - 2*a + 3*b"));
  EXPECT_FALSE(rows.add(read("x"), read("d")));
}

TEST(ZeroSet, EliminatesWhatItCanAndDividesByTheRest) {
  ZeroSet zeros;
  EXPECT_TRUE(zeros.add(read("2*x - y^2")));
  EXPECT_FALSE(zeros.add(read("y^2 + z^2 - 1")));
  EXPECT_EQ(zeros.reduce(read("4*x")), read("2*y^2"));
  EXPECT_EQ(zeros.reduce(read("z*(2*x + z^2 - 1)")), Expr());
  EXPECT_FALSE(zeros.reduce(read("1/(2*x - y^2)")));
}

} // namespace
} // namespace hydlac::algebra
