#include "frontend/text/decode.h"
#include "ir/program/walk.h"
#include "reading.h"

namespace hydlac::frontend {
namespace {

using namespace std::string_literals;
using ir::Constraint;
using Pairs = std::vector<std::pair<std::string, std::string>>;

void expectSameMeaning(const Pairs &pairs) {
  for (const auto &[written, plain] : pairs)
    EXPECT_EQ(meaning(written), meaning(plain)) << written;
}

/// Each written term against its value in the notation of algebra's own reader.
void expectTerms(const Pairs &pairs, const std::string &definitions = "") {
  for (const auto &[written, value] : pairs) {
    Reading reading(std::string(definitions).append("out = ").append(written).append("."));
    EXPECT_EQ(algebra::toString(reading.lowered().modules.at(0).body.formula),
              algebra::toString(algebra::parseFormula("out = " + value)))
        << written;
  }
}

size_t countOfKind(const Constraint &root, Constraint::Kind kind) {
  size_t count = 0;
  ir::forEachConstraint(
      root, [&](const Constraint &each, ir::Placement) { count += each.kind == kind ? 1U : 0U; });
  return count;
}

TEST(Terms, FollowPrecedence) {
  expectTerms({{"-2^2", "-4"},
               {"2^3^2", "512"},
               {"2**-1", "1/2"},
               {"2*-3", "-6"},
               {"1-2-3", "-4"},
               {"12/2/3", "2"},
               {"0.125", "1/8"},
               {"007.50", "15/2"},
               {"2 - -1", "3"},
               {"2^-1*6", "3"},
               {"1 + 2*3^2", "19"},
               {"4^0.5", "2"}});
}

TEST(Terms, KnowTheirFunctions) {
  expectTerms({{"sin(Pi/6)", "1/2"},     {"Cos(0)", "1"},          {"\"Sqrt\"(9)", "3"},
               {"ln(E)", "1"},           {"log(2, 8)", "3"},       {"log10(100)", "2"},
               {"log2(1/4)", "-2"},      {"abs(-3)", "3"},         {"floor(-1.5)", "-2"},
               {"ceil(1.5)", "2"},       {"max(2, 5)", "5"},       {"min(2, 5)", "2"},
               {"mod(-7, 3)", "2"},      {"cosh(ln(2))", "5/4"},   {"sinh(ln(2))", "3/4"},
               {"tanh(ln(2))", "3/5"},   {"exp(asinh(3/4))", "2"}, {"exp(acosh(5/4))", "2"},
               {"exp(atanh(3/5))", "2"}, {"4*atan(1)/Pi", "1"},    {"sec(Pi/3)", "2"},
               {"csc(Pi/6)", "2"},       {"cot(Pi/4)", "1"},       {"pow(2, 5)", "32"}});
}

TEST(Terms, ComputeWithLists) {
  expectTerms({{"|{3..1}|", "0"},
               {"sum({1..100})", "5050"},
               {"mul({1..5})", "120"},
               {"sum({})", "0"},
               {"mul({})", "1"},
               {"sum({a})", "a"},
               {"Xs[1]", "x0"},
               {"Xs[|Xs|]", "x9"},
               {"Xs[6/2]", "x2"},
               {"{x08..x11}[2]", "x09"},
               {"sum({i*j | i in {1..3}, j in {i..3}, i != j})", "11"},
               {"sum(low)", "a + b"},
               {"({a, b} or {b, c})[3]", "c"},
               {"({a, b, c} and {c, d, a})[1]", "c"},
               {"|{a} or {b, c} and {c}|", "2"},
               {"5 - |low|", "3"},
               {"z - |Xs|", "z - 10"}},
              "Xs := {x0..x9}. low := {a, b}. ");
}

TEST(LeftLimits, AreToldFromSubtraction) {
  expectSameMeaning(
      {{"a = x--y-.", "a = (x-) - (y-)."},
       {"y' -= b.", "(y'-) = b."},
       {"a = x- 1.", "a = -1 + x."},
       {"a = x- -1.", "a = (x-) - 1."},
       {"a = x - -1.", "a = (x-) - 1."},
       {"a = y-+d.", "a = (y-) + d."},
       {"a = x-^2.", "a = (x-)*(x-)."},
       {"a = 10 + - f-.", "a = 10 - (f-)."},
       {"a = (x')'-.", "a = x''-."},
       {"G <=> c = 1. a = x- | G | b = 0 => z = 1.", "a = (x-) \\/ c = 1 \\/ b = 0 => z = 1."}});
}

TEST(Arguments, TakeMarksOnEachVariable) {
  expectSameMeaning({{"F(r) <=> a = r-. F(2*x + y').", "a = 2*x- + y'-."},
                     {"F(r) <=> a = r-. F(1).", "a = 1."},
                     {"F(r) <=> a = r'. F(2*x + t).", "a = 2*x' + 1."},
                     {"F(x) <=> a = x*2. F(x + 1).", "a = 2*x + 2."},
                     {"F(x, y) <=> x = 2*y. F(y, x).", "y = 2*x."},
                     {"F(E) <=> a = E. F(3).", "a = 3."},
                     {"F(x2) <=> a = sum({x1..x3}). F(7).", "a = x1 + 7 + x3."},
                     {"F <=> a = 1. F(x) <=> x = 2. F, F(b).", "a = 1, b = 2."}});
}

TEST(Constraints, GroupAsInHydLa) {
  expectSameMeaning(
      {{"x=1 & y=2 => z=3 & w=4.", "(x=1 & y=2) => (z=3 & w=4)."},
       {"a=1 => b=1 & c=1 => d=1.", "a=1 => ((b=1 & c=1) => d=1)."},
       {"[]x=1 & y=2.", "([](x=1)) & y=2."},
       {"[](a=1) & b=2 => c=3.", "[]((a=1 & b=2) => c=3)."},
       {"z=0 & []a=1 & b=2 => c=3.", "z=0 & ([](a=1 & b=2 => c=3))."},
       {"(a=1 => b=1) & c=1 => d=1.", "(a=1 => b=1) & (c=1 => d=1)."},
       {"a=1 | b=1 & c=1 => d=1.", "(a=1 \\/ (b=1 /\\ c=1)) => d=1."},
       {"!(a<1 | b=1) => d=1.", "a>=1 & b!=1 => d=1."},
       {"0 < x <= y = 3.", "0 < x & x <= y & y = 3."},
       {"Big_1 = $t.", "Big_1 = t."},
       {"x=1. ASSERT{x>0}. G(v) <=> v<2. ASSERT(G(x)).", "x=1. ASSERT(x>0). ASSERT(x<2)."}});
}

TEST(Constraints, CompareWithInfinity) {
  expectSameMeaning({{"F(h) <=> x < h => y = 1. F(Infinity).", "x = x => y = 1."},
                     {"x < -2*Infinity + 1 => y = 1.", "x != x => y = 1."}});
}

TEST(Constraints, KeepMentionsThatCancel) {
  Reading reading("[](x'' = x'').");
  EXPECT_EQ(reading.lowered().variables.at(0).order, 2U);
  EXPECT_EQ(reading.lowered().modules.at(0).body.children.at(0).mentions,
            std::vector{ir::Symbol::variable("x", 2)});
}

TEST(Modules, AreOneWhenTheirBodiesAre) {
  EXPECT_EQ(moduleNames("A <=> [](x = 1). B(v) <=> [](v = 1). A, B(x), [](x = 1.0)."), "A");
  EXPECT_EQ(moduleNames("x = 1, [](x = 1), 2*x = 2."), "x=1 [](x=1) 2*x=2");
  EXPECT_EQ(moduleNames("C(v) <=> y = v. C(2*1 - 2), C(0), C(x), C(sin(x)), C(x' - x')."),
            "C(0) C(x) C(sin(x)) C(0+0*x')");
  EXPECT_EQ(moduleNames("A <=> x = 1. B <=> y = 1. A & B, B."), "A&B B");
  EXPECT_EQ(moduleNames("P(v) { [](v = 1) }. P(x)."), "P(x)");
  EXPECT_EQ(moduleNames("{a = 2*v | v in {x + 1, -3}}."), "a=2*(x+1) a=2*(-3)");
  EXPECT_EQ(moduleNames("C <=> \\q.(q = x). C, C << y = 1."), "C y=1");
}

TEST(Hierarchies, ExpandProgramsAndLists) {
  const std::string parts = "A1 <=> a = 1. A2 <=> b = 1. A3 <=> c = 1. ";
  for (const std::string written :
       {"{A1..A2} << A3.", "P { A1, A2 }. P << A3.", "L := {A1, A2}. L << {} << A3.",
        "L := {A1..A3}. (L[1], L[2]) << L[|L|].", "({A1} or {A2, A1}) << A3.",
        "L := {A1..A3}. {M | M in L, M != L[3]} << (L and {A3})."})
    EXPECT_EQ(meaning(parts + written), meaning(parts + "(A1, A2) << A3.")) << written;
}

TEST(Hierarchies, KeepPrioritiesAsSets) {
  Reading reading("{x = i | i in {1..300}} << {y = i | i in {1..200}} << z = 0.");
  const std::vector<ir::Priority> &priorities = reading.lowered().priorities;
  ASSERT_EQ(priorities.size(), 2U);
  EXPECT_EQ(priorities[0].weaker.size(), 300U);
  EXPECT_EQ(priorities[0].stronger, priorities[1].weaker);
}

TEST(Locals, AreHoistedOnlyOutsideGuards) {
  Reading reading("C(v) <=> \\q.(q = v). C(a), C(b), [](a = 1 => C(q)).");
  std::string names;
  for (const ir::Variable &variable : reading.lowered().variables)
    names += variable.symbol.name() + " ";
  EXPECT_EQ(names, "a b q q$1 q$2 ");
  EXPECT_EQ(countOfKind(reading.lowered().modules.at(2).body, Constraint::Kind::Exists), 1U);
}

TEST(Recursion, IsUnrolledUnderConstantGuards) {
  Reading reading("H(r, n) <=> (n = 0 => r = 0) & (n > 0 => \\a.(r = a + 1/n & H(a, n - 1)))."
                  "H(x, 3).");
  const Constraint &body = reading.lowered().modules.at(0).body;
  EXPECT_EQ(countOfKind(body, Constraint::Kind::Call), 0U);
  EXPECT_EQ(countOfKind(body, Constraint::Kind::Exists), 4U);
}

TEST(Recursion, OtherwiseOutlivesItsUnit) {
  const ir::Program program =
      Reading("S(v) <=> \\c.(c = v & [](c' = 1) & [](c- = 9 => S(v + 1))). S(0).").lowered();
  const Constraint *call = nullptr;
  ir::forEachConstraint(program.modules.at(0).body, [&](const Constraint &each, ir::Placement) {
    call = each.kind == Constraint::Kind::Call ? &each : call;
  });
  ASSERT_NE(call, nullptr);
  EXPECT_EQ(call->arguments, std::vector<ir::Expr>{2});
  const Constraint next = call->definition->expand({5});
  ASSERT_EQ(next.kind, Constraint::Kind::Exists);
  EXPECT_EQ(next.children.at(0).children.at(0).formula,
            ir::Formula::compare(next.local, algebra::Relation::Equal, 5));
  EXPECT_EQ(countOfKind(next, Constraint::Kind::Call), 1U);
}

TEST(Macros, ApplyToTheWholeFile) {
  expectSameMeaning({{"x = H.\n//#define H 2\n", "x = 2."},
                     {"#define A 1 + 1 // two\n#define B A*3\nx = B.", "x = 4."},
                     {"/* #define SQ(a, b) (a)*(b) */ x = SQ(SQ(2, 3), max(1, 2)).", "x = 12."},
                     {"#define H /* high */ 2 /* and\n more */ x = H.", "x = 2."},
                     {"#define H 1 + \\\n 2\nx = H.", "x = 3."},
                     {"#define x x + 1\ny = x.", "y = x + 1."},
                     {"#define N 2\nNN = N_1.", "NN = N_1."},
                     {"// use #define x 3 for a constant\ny = x.", "y = x."},
                     {"// #define N 1\n#define N 2\ny = N.", "y = 2."}});
  EXPECT_EQ(meaning("#define N 1\nx = N.", {{"N", "7"}}), meaning("x = 7."));
}

TEST(Directives, ComeFromTheFirstOptionsLine) {
  Reading reading("x = 1. // try #hylagi -p4  --fnd\n//#hylagi -p9\n/* #output x, y'*/\n//#omit z");
  const Directives &directives = reading.unit->directives();
  EXPECT_EQ(directives.options, (std::vector{"-p4"s, "--fnd"s}));
  EXPECT_EQ(directives.output, (std::vector{"x"s, "y'"s}));
  EXPECT_EQ(directives.omit, std::vector{"z"s});
}

TEST(Queries, SeeMacrosListsAndDefinitions) {
  Reading reading("#define TOP 3\nXs := {x1..x2}. LOW(v) <=> v < TOP. x1 = 0, x2 = 0.");
  EXPECT_EQ(reading.unit->lowerGuard("--check", "LOW(Xs[2]) | x1 = TOP", reading.lowered()),
            algebra::parseFormula("x2 < 3 | x1 = 3"));
  EXPECT_EQ(reading.unit->lowerConstant("-t", "TOP*Pi"), 3 * algebra::pi());
  EXPECT_FALSE(reading.unit->lowerConstant("-t", "x1"));
  EXPECT_FALSE(reading.unit->lowerGuard("--check", "x3 > 0", reading.lowered()));
  EXPECT_NE(reading.messages().find("--check:1:1: error: the program has no variable `x3`"),
            std::string::npos);
}

TEST(Decoding, GivesUtf8WithPlainLineEnds) {
  const Pairs files{{"\xEF\xBB\xBFx\r\ny\rz", "x\ny\nz"},
                    {"\xFF\xFEx\0\r\0\n\0\x42\x30"s, "x\nあ"},
                    {"\xFE\xFF\0x\x30\x42"s, "xあ"},
                    {"x\0=\0"s, "x="},
                    {"\0x\0="s, "x="},
                    {"\xFF\xFE\0\0x\0\0\0"s, "x"},
                    {"// \x82\xA0\x95\x5C\n", "// あ表\n"},
                    {"// \xA4\xA2\xC9\xBD\n", "// あ表\n"},
                    {"// H\xF6he\ny\x92\x92 = 0\n", "// Höhe\ny’’ = 0\n"},
                    {"// あ\n// \xE9t\xE9\n", "// あ\n// été\n"}};
  for (const auto &[bytes, text] : files)
    EXPECT_EQ(decode(bytes), text);
}

TEST(Decoding, ReadsPastedSymbolsAsAscii) {
  expectSameMeaning({{"A ⇔ □(y− ≤ 0 ∧ ¬(x ≠ 2×π) ⇒ y′ = −x²)．B ⇔ y″＝１０．A ≪ B．",
                      "A <=> [](y- <= 0 & !(x != 2*Pi) => y' = -x^2). B <=> y''=10. A << B."},
                     {"x\u3000=\u00A0\u200B1.\x1A", "x = 1."},
                     {"/* 2×/ */ x = 1.", "x = 1."},
                     {"// \x95\x5C\nx = 1.", "x = 1."},
                     {"x = 1 /\\\ny = 2.", "x = 1 & y = 2."}});
}

} // namespace
} // namespace hydlac::frontend
