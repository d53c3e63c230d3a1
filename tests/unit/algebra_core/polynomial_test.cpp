#include "algebra/number/complex.h"
#include "algebra/poly/subresultant.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

#include <random>

namespace hydlac::algebra {
namespace {

Expr read(const char *text) { return parseExpr(text); }
Polynomial inX(const char *text) { return polynomialIn(read(text), Symbol::variable("x")).value(); }
bool equalsUpToSign(const Expr &a, const Expr &b) { return a == b || a == -b; }

TEST(Polynomial, IsReadOnlyWhereTheUnknownStandsAlone) {
  const Symbol x = Symbol::variable("x");
  EXPECT_EQ(inX("a*x^2 + 3/a"), (Polynomial{read("3/a"), 0, read("a")}));
  EXPECT_TRUE(inX("0").empty());
  EXPECT_FALSE(polynomialIn(read("x + sin(x)"), x));
  EXPECT_FALSE(polynomialIn(read("1/(x + 1)"), x));
}

TEST(Polynomial, AgreesWithTheExpressionThatItStandsFor) {
  const Symbol x = Symbol::variable("x");
  const Expr whole = read("a*x^3 - 2*x + 2^(1/2)");
  const Polynomial p = polynomialIn(whole, x).value();
  EXPECT_EQ(p.valueAt(Expr(x)), whole);
  EXPECT_EQ(p.valueAt(Expr()), read("2^(1/2)"));
  EXPECT_EQ(p.derivative(), inX("3*a*x^2 - 2"));
  EXPECT_EQ(integral(p), inX("a*x^4/4 - x^2 + 2^(1/2)*x"));
  EXPECT_EQ(shifted(p, read("b")).valueAt(Expr(x)), whole.substitute(x, read("x + b")));
  EXPECT_EQ((p * p).valueAt(Expr(x)), whole * whole);
  EXPECT_EQ(monic(p), inX("x^3 - 2*x/a + 2^(1/2)/a"));
}

TEST(Polynomial, DividesWithARemainderOfLowerDegree) {
  std::mt19937 random(11);
  const auto draw = [&](size_t size) {
    Polynomial p = Polynomial::zeros(size);
    for (Expr &coefficient : p)
      coefficient = static_cast<int>(random() % 7 + 1) + static_cast<int>(random() % 2) * read("a");
    return p;
  };
  const Expr x = read("x");
  for (size_t above = 0; above <= 5; ++above)
    for (size_t below = 1; below <= 4; ++below) {
      const Polynomial a = draw(above);
      const Polynomial b = draw(below);
      const Polynomial rest = remainder(a, b);
      EXPECT_LT(rest.size(), b.size());
      EXPECT_EQ((quotient(a, b) * b).valueAt(x) + rest.valueAt(x), a.valueAt(x));
    }
  EXPECT_THROW(remainder({1}, {}), InternalError);
}

TEST(Polynomial, AsksAboutLeadingCoefficientsOnlyUntilOneIsNotZero) {
  Polynomial p{0, read("a"), read("b"), read("c")};
  std::vector<Expr> asked;
  p.dropLeadingZeros([&](const Expr &coefficient) {
    asked.push_back(coefficient);
    return coefficient == read("c");
  });
  EXPECT_EQ(asked, (std::vector{read("c"), read("b")}));
  EXPECT_EQ(p.degree(), 2U);
  Polynomial hidden{1, read("atan(1/2) + atan(1/3) - Pi/4")};
  trimConstant(hidden);
  EXPECT_EQ(hidden, Polynomial{1});
}

TEST(Polynomial, FindsItsSymmetries) {
  EXPECT_EQ(strideOf(inX("x^6 + a*x^3 + 1")), 3U);
  EXPECT_EQ(strideOf(inX("x^6 + x^4 + x^3")), 1U);
  EXPECT_EQ(contracted(inX("x^6 + a*x^3 + 1"), 3), inX("x^2 + a*x + 1"));
  EXPECT_EQ(meanOfRoots(inX("2*(x - 1)*(x - 2)*(x - a)")), read("1 + a/3"));
}

TEST(Polynomial, FactorsIntoPartsOfPositiveDegree) {
  const auto factors = factorsOf(inX("a*(x - 1)^2*(x^2 + 1)/b"));
  ASSERT_EQ(factors.size(), 2U);
  for (const auto &[part, multiplicity] : factors)
    EXPECT_EQ(monic(part), multiplicity == 2 ? inX("x - 1") : inX("x^2 + 1"));
}

TEST(Polynomial, TakesComplexCoefficients) {
  using ComplexPolynomial = PolynomialOver<Complex>;
  const ComplexPolynomial product =
      ComplexPolynomial{{0, 1}, {1, 0}} * ComplexPolynomial{{0, -1}, {1, 0}};
  EXPECT_EQ(product, (ComplexPolynomial{{1, 0}, {0, 0}, {1, 0}}));
  EXPECT_EQ(shifted(product, {0, 1}), (ComplexPolynomial{{0, 0}, {0, 2}, {1, 0}}));
}

TEST(FlintRing, FactorsInWholePowersOfSymbolsAndExponentials) {
  const std::pair<const char *, size_t> counts[] = {
      {"x^2 - 1", 2}, {"x^4 - y^4", 3}, {"exp(2*x) - 1", 2}, {"x*y^(1/2) + x + y^(1/2) + 1", 2},
      {"x^2 + 1", 1}, {"x^401 - 1", 1},
  };
  for (const auto &[text, count] : counts) {
    const Factorization found = factor(read(text));
    EXPECT_EQ(found.factors.size(), count) << text;
    Expr product = found.unit;
    for (const auto &[part, multiplicity] : found.factors)
      product *= pow(part, multiplicity);
    EXPECT_EQ(product, read(text)) << text;
  }
}

// The resultant of x^2 - u and x^2 - v is (u - v)^2.
TEST(FlintRing, KeepsTheRelationsAmongAtomsInAResultant) {
  const std::pair<const char *, const char *> pairs[] = {
      {"a", "b^2"},          {"2^(1/2)", "3^(1/2)"}, {"a^(1/3)", "a^(1/2)"},
      {"exp(a)", "exp(-a)"}, {"sin(a)", "cos(a)"},   {"exp(3*a/2)*b", "exp(-2*a) + Pi"},
  };
  for (const auto &[u, v] : pairs)
    EXPECT_TRUE(equalsUpToSign(subresultant({-read(u), 0, 1}, {-read(v), 0, 1}, 0),
                               pow(read(u) - read(v), 2)))
        << u << " and " << v;
}

TEST(FlintRing, SubresultantsGiveTheDegreeOfTheCommonDivisor) {
  const Polynomial cubic = inX("x^3 + p*x + q");
  EXPECT_TRUE(equalsUpToSign(subresultant(cubic, cubic.derivative(), 0), read("4*p^3 + 27*q^2")));
  EXPECT_TRUE(equalsUpToSign(subresultant(cubic, cubic.derivative(), 1), read("6*p")));
  const Polynomial a = inX("(x^2 + 1)*(x - 1)*(x - 2)");
  const Polynomial b = inX("(x^2 + 1)*(x + 3)");
  EXPECT_TRUE(subresultant(a, b, 0).isZero());
  EXPECT_TRUE(subresultant(a, b, 1).isZero());
  EXPECT_FALSE(subresultant(a, b, 2).isZero());
}

} // namespace
} // namespace hydlac::algebra
