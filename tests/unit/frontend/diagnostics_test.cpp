#include "frontend/limits.h"
#include "reading.h"

#include <random>

namespace hydlac::frontend {
namespace {

struct Mistake {
  std::string source;
  /// The line and column, then the name of the diagnostic.
  std::string place;
  std::string name;
  std::string says;
};

void expectOneDiagnosticEach(const std::vector<Mistake> &mistakes, const std::string &severity) {
  for (const Mistake &mistake : mistakes) {
    const Reading reading(mistake.source);
    const std::string text = reading.messages();
    SCOPED_TRACE(mistake.source.substr(0, 100) + "\n" + text);
    EXPECT_EQ(reading.program.has_value(), severity != "error");
    EXPECT_EQ(reading.diagnostics.all().size(), 1U);
    EXPECT_TRUE(text.starts_with("m.hydla:" + mistake.place));
    EXPECT_NE(text.find(": " + severity + ": "), std::string::npos);
    EXPECT_NE(text.find("[" + mistake.name + "]"), std::string::npos);
    EXPECT_NE(text.find(mistake.says), std::string::npos);
  }
}

TEST(Errors, OfSyntaxSuggestTheHydLaForm) {
  expectOneDiagnosticEach(
      {{"x == 1.", "1:4:", "syntax", "write `=` for `==`"},
       {"x = 1 && y = 2.", "1:8:", "syntax", "write `&` for `&&`"},
       {"x = 1 || y = 2 => z = 0.", "1:8:", "syntax", "write `|` for `||`"},
       {"x = 1e-3.", "1:6:", "syntax", "`1*10^(-3)`"},
       {"x = 2.5E6.", "1:8:", "syntax", "`2.5*10^6`"},
       {"x = .5.", "1:5:", "syntax", "`0.5`"},
       {"x = y - .5.", "1:9:", "syntax", "`0.5`"},
       {"x = 2y.", "1:6:", "syntax", "needs `*`"},
       {"x = 1;", "1:6:", "syntax", "ends with `.`"},
       {"x =< 1.", "1:4:", "syntax", "`<=`"},
       {"x = 1 -> y = 2.", "1:7:", "syntax", "`=>`"},
       {"x = 1 and y = 2.", "1:7:", "syntax", "write `&`"},
       {"x\" = 1.", "1:2:", "syntax", "two primes"},
       {"A = [](x = 1).", "1:5:", "syntax", "`<=>`"},
       {"x += 1.", "1:4:", "syntax", "`x = x- + 1`"},
       {"not x = 1 => y = 1.", "1:5:", "syntax", "write `!`"},
       {"x = sin y.", "1:9:", "syntax", "parentheses"},
       {"L := [1, 2].", "1:6:", "syntax", "braces"},
       {"x = 1. assert(x > 0).", "1:8:", "syntax", "`ASSERT(guard).`"},
       {"#define N = 3\nx = N.", "1:1:", "bad-macro", "no `=`"},
       {"θ = 1.", "1:1:", "syntax", "U+03B8"},
       {"a = (x + y)-.", "1:5:", "syntax", "only a variable has a left limit"},
       {"a = (x + y)- - 1.", "1:5:", "syntax", "only a variable has a left limit"},
       {"a = (x + y)'.", "1:5:", "syntax", "only a variable has a derivative"},
       {"a = x-'.", "1:7:", "syntax", "primes come before"},
       {"[](x = 1.\nx = 2.", "1:9:", "syntax", "expected `)`"},
       {"A <=> x = 1, y = 2.", "1:12:", "syntax", "joined by `&`"},
       {"A(1) <=> x = 1.", "1:6:", "syntax", "plain names"},
       {"\\t.(t = 1).", "1:2:", "syntax", "is the time"},
       {"A <=> x = 1\nB <=> y = 1.\nA, B.", "1:12:", "missing-full-stop", "full stop"},
       {"A <=> x = y-\nB <=> y = 1.\nA, B.", "1:13:", "missing-full-stop", "full stop"},
       {"x = 1\n", "1:6:", "missing-full-stop", "full stop"},
       {"x = 1. /* open", "1:8:", "open-comment", "`*/`"},
       {"#defin N 1\nx = 1.", "1:1:", "unknown-directive", "`define`"},
       {"#define\nx = 1.", "1:1:", "bad-macro", "needs a name"},
       {"#define F(a) a\nx = F(1, 2).", "2:5:", "argument-count", "takes 1 argument"},
       {"#include \"no such file\"\n", "1:1:", "bad-include", "no such file"},
       {std::string("x = 1.\0", 7), "1:7:", "not-text", "zero byte"},
       {"A(x, x) <=> x = 1.", "1:6:", "duplicate-parameter", "`x`"},
       {"A <=> x = 1.\nA { x = 2 }.", "2:1:", "duplicate-definition", "first definition"}},
      "error");
}

TEST(Errors, OfExpansionNameTheCause) {
  expectOneDiagnosticEach(
      {{"BRAKE <=> x = 1.\nBRAEK.", "2:1:", "undefined-name", "did you mean `BRAKE`?"},
       {"F(x) <=> x = 1.\nF.", "2:1:", "argument-count", "1 argument but is given none"},
       {"Xs := {a}. x = Xz[1].", "1:16:", "undefined-list", "did you mean `Xs`?"},
       {"x = sine(1).", "1:5:", "unknown-function", "did you mean `sin`?"},
       {"x = sin(1, 2).", "1:5:", "argument-count", "`sin` takes 1"},
       {"x = {a, b}[0].", "1:5:", "index-out-of-range", "counted from 1"},
       {"{x = {a, b}[i] | i in {1..99}}.", "1:6:", "index-out-of-range", "index 3"},
       {"x = {a, b}[1/2].", "1:12:", "not-an-integer", "`1/2`"},
       {"x = sum({a1..b2}).", "1:9:", "bad-range", "differ only"},
       {"F(m) <=> x = 1/m.\nF(0).", "1:16:", "no-value", "in the call `F(0)`"},
       {"x = sqrt(-1).", "1:5:", "no-value", ""},
       {"x = sin(Infinity).", "1:5:", "no-value", "Infinity"},
       {"x = |y|.", "1:6:", "wrong-sort", "abs(x)"},
       {"x = 1 | x = 2.", "1:1:", "wrong-sort", "only stand in a guard"},
       {"([](a = 1)) => x = 1.", "1:1:", "wrong-sort", "cannot stand in a guard"},
       {"[](x => 0).", "1:3:", "wrong-sort", "`>=`"},
       {"x + 1.", "1:1:", "wrong-sort", "expected a constraint"},
       {"P { x = 1, y = 1 }. [](P).", "1:23:", "wrong-sort", "is a hierarchy"},
       {"N := 5. x = N.", "1:13:", "wrong-sort", "#define"},
       {"A <=> x = 0 & A. A.", "1:15:", "circular-definition", "`A`"},
       {"A <=> [](x = 0 => A). A.", "1:19:", "circular-definition", "`\\x.`"},
       {"A <=> \\x.(x = 0 & A). A.", "1:19:", "circular-definition", "guard"},
       {"G <=> x = 0 | G. G => y = 1.", "1:15:", "circular-definition", "`G`"},
       {"P { x = 0, P }. P.", "1:12:", "circular-definition", "`P`"},
       {"L := L or {a}. x = L[1].", "1:6:", "circular-definition", "`L`"},
       {"a=1 << b=1.\nb=1 << c=1.\nc=1 << a=1.", "3:1:", "priority-cycle", "`a=1` << `b=1`"},
       {"A <=> x=1. B <=> x=1. A << B.", "1:23:", "priority-cycle", "same body"},
       {"A <=> x = 1. B <=> y = 1.", "1:26:", "nothing-declared", "`A, B.`"},
       {"", "1:1:", "nothing-declared", "declares no modules"},
       {"level = 1. ASSERT(0 < levl).", "1:23:", "unknown-variable", "did you mean `level`?"},
       {"x = 1. ASSERT(x' > 0).", "1:15:", "unknown-variable", "no value to `x'`"}},
      "error");
}

TEST(Warnings, PointAtLikelyMistakes) {
  expectOneDiagnosticEach(
      {{"a = x - -1.", "1:7:", "left-limit-or-minus", "x - (-1)"},
       {"A <=> x = 1. y = 1.", "1:1:", "unused-definition", "`A`"},
       {"x = 2*pi.", "1:1:", "accidental-variable", "`Pi`"},
       {"A <=> x = 1. A < 2.", "1:14:", "accidental-variable", "`<<`"},
       {"F(r) <=> y = r-. F(floor(x)).", "1:14:", "left-limit-of-step", "`n-`"},
       {"R(k) <=> [](y- = k => \\z.(z = 1 & R(k/z*z))). R(y).", "1:35:", "lost-condition", "!= 0"},
       {"x = y -> z = 1.", "1:7:", "arrow", "`=>`"},
       {"[](x' = 1) & y = 0 => z = 1.", "1:3:", "guard-reaches-back", "guard"},
       {"F(t) <=> x = t. F(1).", "1:3:", "time-as-parameter", "ignored"},
       {"#define N 1\n#define N 2\nx = N.", "2:1:", "macro-redefined", "`N`"},
       {"// dir\\\ny = 1.\nx = 1.", "1:7:", "continued-comment", "next line"}},
      "warning");
  EXPECT_NE(Reading("x = 1.", {{"N", "2"}}).messages().find("[unused-macro]"), std::string::npos);
  EXPECT_EQ(Reading("a = x- -1.").messages(), "");
}

TEST(Warnings, ReplaceTheErrorForAnAssertionThatNoVerdictNeeds) {
  ir::Diagnostics diagnostics;
  const auto unit = Unit::parse("m", "x = 1. ASSERT(y > 0). ASSERT(x > 0).", {}, diagnostics);
  EXPECT_EQ(unit->lower(StaleAssertions::Drop).value().assertions.size(), 1U);
  EXPECT_EQ(diagnostics.all().at(0).severity, ir::Severity::Warning);
}

TEST(Errors, ComeSeveralToARun) {
  EXPECT_EQ(Reading("A <=> x == 1.\nB <=> y = (2.\nC <=> z = 1e3.\nA.").diagnostics.all().size(),
            3U);
  EXPECT_EQ(Reading("A <=> x = 1/0 & y = f(1).\nA, B << C.").diagnostics.all().size(), 4U);
  EXPECT_NE(Reading(repeated("x == 1.\n", 500)).messages().find("too many"), std::string::npos);
}

TEST(Carets, StandUnderWideCharactersAndTabs) {
  EXPECT_EQ(Reading("/*高さ*/\tx = QQ(1).").messages(),
            "m.hydla:1:12: error: there is no function `QQ`; a product needs `*` "
            "[unknown-function]\n"
            "    1 | /*高さ*/    x = QQ(1).\n"
            "      |                 ^~~~~\n");
}

TEST(Carets, KeepLongLinesAndControlCharactersOffTheTerminal) {
  const std::string text =
      Reading("x = " + repeated("1 + ", 1000) + "\x1B " + repeated("+ 1 ", 1000) + ".").messages();
  EXPECT_TRUE(text.starts_with("m.hydla:1:4005: ")) << text;
  EXPECT_LT(text.size(), 400U);
  EXPECT_EQ(text.find('\x1B'), std::string::npos);
}

/// `count` definitions of which each uses the one before twice; `pattern` has `@` for its own
/// number and `%` for the one before.
std::string doubling(std::string_view pattern, int count) {
  std::string text;
  for (int level = 1; level <= count; ++level)
    for (const char each : pattern)
      text += each == '@'   ? std::to_string(level)
              : each == '%' ? std::to_string(level - 1)
                            : std::string(1, each);
  return text;
}

TEST(Limits, AreNamed) {
  const size_t deep = maxNesting + 1;
  expectOneDiagnosticEach(
      {{repeated(" ", maxFileBytes + 1), "1:1:", "limit", "16777216 bytes"},
       {"x = " + repeated("(", deep) + "1.", "1:", "limit", "256 levels"},
       {"y = sum({sqrt(x + i) | i in {1..4001}}).", "1:", "limit", "4000 quotients"},
       {"x = " + repeated("2^", deep) + "1.", "1:", "limit", "256 levels"},
       {repeated("x = 1 => ", deep) + "x = 1.", "1:", "limit", "256 levels"},
       {repeated("!", deep) + "x = 1.", "1:", "limit", "256 levels"},
       {repeated("\\x.", deep) + "x = 1.", "1:", "limit", "256 levels"},
       {repeated("x", maxNameLength + 1) + " = 1.", "1:1:", "limit", "1000 characters"},
       {"x = " + repeated("9", maxDigits + 1) + ".", "1:5:", "limit", "10000 digits"},
       {"x" + repeated("'", 65) + " = 1.", "1:1:", "limit", "derivative"},
       {"x = 7^(10^15).", "1:5:", "limit", "65536 bits"},
       {"x = mul({1..100000}).", "1:5:", "limit", "65536 bits"},
       {"x = sum({1/i | i in {1..100000}}).", "1:5:", "limit", "65536 bits"},
       {"x = sum({1/(y + i) | i in {1..3000}}).", "1:5:", "limit", "20000 terms"},
       {"x = (y^900)^900.", "1:5:", "limit", "exponent"},
       {"P0(a) { x = a }." + doubling("P@(a) { P%(sin(a) + cos(a)) }.", 60) + "P60(y).",
        "1:", "limit", "exact arithmetic"},
       {"x = y^1001.", "1:5:", "limit", "exponent"},
       {"x = (a + b + c + d)^200.", "1:5:", "limit", "20000 terms"},
       {"x = |{1..10^9}|.", "1:6:", "limit", "1000000 elements"},
       {"#define M0 x\n" + doubling("#define M@ M% M%\n", 40) + "M40.", "42:1:", "limit", "tokens"},
       {"P0 { x = 1 }." + doubling("P@ { P%, P% }.", 60) + "P60.", "1:", "limit", "steps"},
       {"C0 <=> x = 1." + doubling("C@ <=> C%.", 3000) + "C3000.", "1:", "limit", "2000 levels"}},
      "error");
}

TEST(Limits, LeaveRoomForLongFlatText) {
  EXPECT_EQ(meaning("x = 0" + repeated(" + 1", 50'000) + "."), meaning("x = 50000."));
  EXPECT_EQ(Reading("x = 0" + repeated(" & x = 0", 20'000) + ".")
                .lowered()
                .modules.at(0)
                .body.children.size(),
            20'001U);
}

TEST(Mutations, GiveAProgramOrAnError) {
  const std::string seed =
      "#define N 3\nXs := {x1..x3}. G(v) <=> v- >= N. P(k) { [](Xs[k]' = -k) << R(Xs[k]) }.\n"
      "R(v) <=> [](G(v) | !(v < 0) => \\c.(v = c^2/2 & c = |Xs|)).\n"
      "{P(i) | i in {1..N}, i != N}. ASSERT(sum(Xs and {x1}) < 9).";
  ASSERT_EQ(Reading(seed).messages(), "");
  std::mt19937 random(1);
  for (int round = 0; round < 3000; ++round) {
    std::string source = seed;
    const std::string piece = seed.substr(random() % seed.size(), random() % 5);
    source.replace(random() % source.size(), random() % 4, piece);
    const Reading reading(source);
    EXPECT_NE(reading.program.has_value(), reading.diagnostics.hasErrors()) << source;
    EXPECT_EQ(reading.messages().empty(), reading.diagnostics.all().empty());
  }
}

} // namespace
} // namespace hydlac::frontend
