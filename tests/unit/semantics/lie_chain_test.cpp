#include "support.h"

#include "algebra/budgets.h"
#include "algebra/logic/region.h"
#include "algebra/number/numeric.h"

#include <random>

namespace hydlac::test {
namespace {

using namespace algebra;

/// An exact state on a flow.
class ExactOracle : public LieOracle {
public:
  ExactOracle(Bindings flow, Bindings state) : flow_(std::move(flow)), state_(std::move(state)) {}

  std::optional<Expr> rateOf(const Expr &derivative) override {
    return lieDerivative(derivative, flow_);
  }
  SignSet signsOf(const Expr &derivative) override {
    return signSetOf(sign(derivative.substitute(state_)));
  }
  bool isNonzero(const Expr &denominator) override { return signsOf(denominator) != SignSet::Zero; }

private:
  Bindings flow_;
  Bindings state_;
};

/// Gives the listed signs in turn, for derivatives that have nothing to do with each other.
class ScriptedOracle final : public LieOracle {
public:
  explicit ScriptedOracle(std::vector<SignSet> signs) : signs_(std::move(signs)) {}

  std::optional<Expr> rateOf(const Expr &derivative) override {
    return Expr(Symbol::variable("x", derivative.asSymbol().order() + 1));
  }
  SignSet signsOf(const Expr &derivative) override {
    return signs_.at(derivative.asSymbol().order());
  }
  bool isNonzero(const Expr &) override { return false; }

private:
  std::vector<SignSet> signs_;
};

LeadingDerivative atState(const char *surface, const Bindings &flow, const Bindings &state) {
  ExactOracle oracle(flow, state);
  return followLieChain(parseExpr(surface), oracle);
}

LeadingDerivative atTimeZero(const Expr &gap, const Bindings &parameters = {}) {
  StateDecider decider(parameters);
  return followLieChain(inElapsed(gap), 0, decider, Asking::Sign);
}

SignSet scripted(std::vector<SignSet> signs) {
  ScriptedOracle oracle(std::move(signs));
  return followLieChain(parseExpr("x"), oracle).signs;
}

LieChain reducedChain(const Expr &surface, const Bindings &flow) {
  return LieChain::reduced(surface, [&](const Expr &value) { return lieDerivative(value, flow); });
}

LieChain plainChain(const char *surface, const Bindings &flow) {
  return LieChain::plain(
      parseExpr(surface), [&](const Expr &value) { return lieDerivative(value, flow); },
      [](const Formula &condition) { return satisfiable(condition) != Truth::False; });
}

TEST(LieDerivative, KnowsTheRatesOfTimeAndParameters) {
  const Expr parameter = Symbol::parameter("x", 0, 1);
  const Expr x = parseExpr("x");
  EXPECT_EQ(lieDerivative(parameter * x * Symbol::time(), Bindings{{"x", "3"}}),
            parameter * (x + 3 * Expr(Symbol::time())));
  EXPECT_EQ(lieDerivative(parseExpr("x + u"), Bindings{{"x", "3"}}), std::nullopt);
}

TEST(LieChainAtAState, FindsATangencyOfEveryOrderUpToTheCap) {
  for (size_t order = 0; order <= budgets::lieOrder; ++order) {
    const LeadingDerivative leading = atTimeZero(-pow(parseExpr("s"), static_cast<long>(order)));
    EXPECT_EQ(leading.signs, SignSet::Negative);
    EXPECT_EQ(leading.order, order);
    EXPECT_EQ(leading.zeros, order);
  }
}

TEST(LieChainAtAState, FindsATangencyOfWaves) {
  // The series of the sine goes on with -s^7/7!.
  const LeadingDerivative leading = atTimeZero(parseExpr("sin(s) - s + s^3/6 - s^5/120"));
  EXPECT_EQ(leading.signs, SignSet::Negative);
  EXPECT_EQ(leading.order, 7U);
  EXPECT_EQ(leading.derivative, inElapsed(parseExpr("-cos(s)")));
}

TEST(LieChainAtAState, IsUnknownPastTheCap) {
  const auto power = static_cast<long>(budgets::lieOrder) + 1;
  EXPECT_EQ(atTimeZero(pow(parseExpr("s"), power)).signs, SignSet::Any);
  ExactOracle oracle({{"x", "1"}}, {{"x", "0"}});
  EXPECT_EQ(followLieChain(pow(parseExpr("x"), power), oracle).signs, SignSet::Any);
}

TEST(LieChainAtAState, ClosesAtAMultipleOfAnEarlierDerivative) {
  const Bindings rotation{{"x", "-y"}, {"y", "x"}};
  EXPECT_EQ(atState("x", rotation, {{"x", "0"}, {"y", "0"}}).signs, SignSet::Zero);
  EXPECT_EQ(atState("x", rotation, {{"x", "0"}, {"y", "2"}}).signs, SignSet::Negative);
  EXPECT_EQ(atState("x^2 + y^2 - 25", rotation, {{"x", "3"}, {"y", "4"}}).signs, SignSet::Zero);
  EXPECT_EQ(atState("x", {{"x", "x/(1 + x^2)"}}, {{"x", "0"}}).signs, SignSet::Zero);
  EXPECT_EQ(atTimeZero(parseExpr("a * sin(s)"), {{"a", "0"}}).signs, SignSet::Zero);
}

TEST(LieChainAtAState, ClosesAtAMultipleOfWhatIsConserved) {
  ExactOracle oracle({}, {{"x", "1"}, {"y", "1"}});
  const Expr surface = parseExpr("x^2 - y^2");
  EXPECT_EQ(followLieChain(surface, oracle).signs, SignSet::Any);
  EXPECT_EQ(followLieChain(surface, oracle, std::vector{parseExpr("x - y")}).signs, SignSet::Zero);
}

TEST(LieChainAtAState, DoesNotCloseAtAQuotientByZero) {
  // From x = y = 0, x' = x/y and y' = 1 allow x = y. Sign rules take the quotient for zero.
  class ByNumerator final : public ExactOracle {
    using ExactOracle::ExactOracle;
    SignSet signsOf(const Expr &derivative) override {
      return ExactOracle::signsOf(derivative.numerator());
    }
    std::optional<Expr> rateOf(const Expr &derivative) override {
      return derivative.hasDenominator() ? std::nullopt : ExactOracle::rateOf(derivative);
    }
  };
  ByNumerator oracle({{"x", "x/y"}, {"y", "1"}}, {{"x", "0"}, {"y", "0"}});
  EXPECT_EQ(followLieChain(parseExpr("x"), oracle).signs, SignSet::Any);
}

TEST(LieChainAtAState, RefusesAPoleAndAVerticalTangent) {
  EXPECT_THROW(atTimeZero(parseExpr("s^(1/2)")), DomainError);
  EXPECT_THROW(atTimeZero(parseExpr("1/s")), DomainError);
}

TEST(LieChainAtAState, GoesOnPastSignsThatMayBeZero) {
  using enum SignSet;
  EXPECT_EQ(scripted({Zero, Zero | Positive, Positive}), Positive);
  EXPECT_EQ(scripted({Zero | Positive, Negative}), Negative | Positive);
  EXPECT_EQ(scripted({Zero | Positive, Zero | Negative}), Any);
  EXPECT_EQ(scripted({Any}), Any);
}

TEST(LieChain, ClosesForALinearFlowOfAnyDimension) {
  const size_t tanks = 2 * budgets::lieOrder;
  const auto tank = [](size_t index) { return "x" + std::to_string(index); };
  Bindings cascade;
  for (size_t index = 0; index < tanks; ++index)
    cascade.set(tank(index),
                (index + 1 < tanks ? parseExpr(tank(index + 1)) : Expr()) - parseExpr(tank(index)));
  const LieChain chain = reducedChain(parseExpr(tank(0)), cascade);
  EXPECT_EQ(chain.members().size(), tanks);
  EXPECT_TRUE(chain.unsettled().isFalse());
}

TEST(LieChain, LeavesUnsettledWhatIsPastItsLimit) {
  const LieChain chain = reducedChain(parseExpr("x^12"), {{"x", "1"}});
  StateDecider origin({{"x", "0"}});
  EXPECT_TRUE(origin.holds(chain.unsettled()));
  EXPECT_FALSE(origin.holds(chain.justAfter(Relation::Equal)));
  EXPECT_FALSE(origin.holds(chain.justAfter(Relation::LessEqual)));
  EXPECT_FALSE(StateDecider({{"x", "1"}}).holds(chain.unsettled()));
}

TEST(LieChain, DoesNotCloseAtADerivativeThatMerelyVanishesWithTheSurface) {
  // The first derivative, 2x, is zero at the only point of the surface, which the flow leaves.
  const LieChain chain = plainChain("x^2 + y^2", {{"x", "1"}, {"y", "0"}});
  StateDecider origin({{"x", "0"}, {"y", "0"}});
  EXPECT_TRUE(origin.holds(chain.justAfter(Relation::Greater)));
  EXPECT_TRUE(origin.holds(chain.arrivesAtOrder(2, Relation::Greater)));
  EXPECT_FALSE(origin.holds(chain.justAfter(Relation::Equal)));
}

TEST(LieChain, KeepsPlainDerivativesOnRequest) {
  const Bindings flow{{"x", "v + x"}, {"v", "-1"}};
  EXPECT_EQ(plainChain("x", flow).members(),
            (std::vector{parseExpr("x"), parseExpr("v + x"), parseExpr("v + x - 1")}));
  EXPECT_EQ(reducedChain(parseExpr("x"), flow).members(),
            (std::vector{parseExpr("x"), parseExpr("v"), Expr(-1)}));
}

TEST(LieChain, ClosesWhereItsMembersCannotAllVanish) {
  // The flow points outward all round the circle.
  const LieChain chain = plainChain("x^2 + y^2 - 1", {{"x", "x"}, {"y", "y"}});
  EXPECT_EQ(chain.members().size(), 2U);
  EXPECT_TRUE(chain.unsettled().isFalse());
}

TEST(LieChain, ClosesWhereItsMembersVanishOnlyAtRest) {
  // The surface is the origin, which neither flow below leaves at first order.
  EXPECT_TRUE(plainChain("x^2 + y^2", {{"x", "y + x^2"}, {"y", "-x"}}).unsettled().isFalse());
  // Here x = s^2/2 does leave it, steered by z = s, which the surface does not mention.
  const LieChain steered = plainChain("x^2 + y^2", {{"x", "z"}, {"y", "0"}, {"z", "1"}});
  StateDecider origin({{"x", "0"}, {"y", "0"}, {"z", "0"}});
  EXPECT_FALSE(origin.holds(steered.justAfter(Relation::Equal)));
}

TEST(LieChain, DoesNotCloseAtAPoleOfTheCombination) {
  // x + |x| is zero up to x = 0 and positive after it, though its rate is (x + |x|) / |x|.
  const LieChain chain = reducedChain(parseExpr("x + (x^2)^(1/2)"), {{"x", "1"}});
  StateDecider before({{"x", "-1"}});
  StateDecider kink({{"x", "0"}});
  EXPECT_TRUE(before.holds(chain.justAfter(Relation::Equal)));
  EXPECT_FALSE(kink.holds(chain.justAfter(Relation::Equal)));
  EXPECT_TRUE(kink.holds(chain.unsettled()));
}

TEST(LieChain, StaysOpenBeforeAPole) {
  EXPECT_EQ(plainChain("x", {{"x", "1/y"}, {"y", "1"}}).unsettled(), parseFormula("x = 0"));
}

TEST(LieChain, AgreesWithTheSolutionOfTheFlow) {
  const Bindings flow{{"x", "y"}, {"y", "z"}, {"z", "1"}};
  const std::vector monomials{"1", "x", "y", "z", "z^2", "x*z", "y^2"};
  std::mt19937 random(11);
  const auto small = [&] { return static_cast<long>(random() % 4 == 0) * (random() % 2 ? 1 : -1); };
  int tangencies = 0;
  for (int round = 0; round < 200; ++round) {
    Expr surface;
    for (const char *monomial : monomials)
      surface += small() * parseExpr(monomial);
    const long x = small();
    const long y = small();
    const long z = small();
    const auto stateAt = [&](const Expr &s) {
      Bindings state;
      state.set("x", x + s * (y + s * (z + s / 3) / 2));
      state.set("y", y + s * (z + s / 2));
      state.set("z", z + s);
      return state;
    };
    // The surface is a polynomial in time, with coefficients in twelfths that are below 20.
    const Rational soon(1, 1000);
    const int after = sign(surface.substitute(stateAt(soon)));
    const int before = sign(surface.substitute(stateAt(-soon)));

    ExactOracle oracle(flow, stateAt(0));
    const LeadingDerivative leading = followLieChain(surface, oracle);
    EXPECT_EQ(leading.signs, signSetOf(after)) << toString(surface);
    tangencies += leading.order > 1 ? 1 : 0;

    const LieChain chain = reducedChain(surface, flow);
    StateDecider state(stateAt(0));
    ASSERT_FALSE(state.holds(chain.unsettled())) << toString(surface);
    for (const Relation relation : {Relation::Less, Relation::Equal, Relation::GreaterEqual}) {
      EXPECT_EQ(state.holds(chain.justAfter(relation)), admits(relation, after));
      EXPECT_EQ(state.holds(chain.justBefore(relation)), admits(relation, before));
    }
  }
  EXPECT_GT(tangencies, 10);
}

} // namespace
} // namespace hydlac::test
