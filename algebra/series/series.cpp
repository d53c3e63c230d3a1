#include "algebra/series/series.h"

#include "algebra/poly/univariate.h"
#include "algebra/stop.h"

#include <algorithm>

namespace hydlac::algebra::series {
namespace {

using Order = std::optional<Rational>;

/// A missing order is infinite.
Order lowerOf(const Order &a, const Order &b) { return !a || (b && *b < *a) ? b : a; }
Order plus(const Order &a, const Order &b) { return a && b ? Order(*a + *b) : std::nullopt; }

Series scaled(Series series, const Expr &factor, const Rational &order = 0) {
  for (SeriesTerm &term : series.terms)
    term = {term.order + order, term.coefficient * factor};
  series.remainder = plus(series.remainder, order);
  return series;
}

/// The terms of positive order.
Series smallPart(Series series) {
  std::erase_if(series.terms, [](const SeriesTerm &term) { return term.order.sign() <= 0; });
  return series;
}

[[noreturn]] void refuse(const std::string &what) {
  throw Undecided(Undecided::Cause::Unsupported, what + " has no series in the infinitesimals");
}

void requireNoLogarithm(const Expr &value) {
  if (value.dependsOn(logScale()))
    refuse("a function of the logarithm of an infinitesimal");
}

} // namespace

Symbol logScale() {
  static const Symbol symbol = Symbol::auxiliary("log$scale");
  return symbol;
}

Series::Series(const Expr &coefficient, const Rational &order) {
  if (!coefficient.isZero())
    terms.push_back({order, coefficient});
}

Series Series::unknownFrom(const Rational &order) {
  Series series;
  series.remainder = order;
  return series;
}

Order Series::lowestOrder() const { return terms.empty() ? remainder : terms.front().order; }

Expr Series::coefficientAt(const Rational &order) const {
  for (const SeriesTerm &term : terms)
    if (term.order == order)
      return term.coefficient;
  return {};
}

Series Calculator::collected(std::vector<SeriesTerm> terms, Order remainder) const {
  std::stable_sort(terms.begin(), terms.end(),
                   [](const SeriesTerm &a, const SeriesTerm &b) { return a.order < b.order; });
  Series result;
  result.remainder = std::move(remainder);
  for (size_t next = 0; next < terms.size() && result.isKnownThrough(terms[next].order);) {
    SeriesTerm total = terms[next++];
    for (; next < terms.size() && terms[next].order == total.order; ++next)
      total.coefficient += terms[next].coefficient;
    if (total.coefficient.isZero())
      continue;
    // The first term is kept wherever it lies, so that a power of the scale can be inverted.
    if (total.order >= workingOrder_ && !result.terms.empty())
      result.remainder = total.order;
    else
      result.terms.push_back(std::move(total));
  }
  return result;
}

Series Calculator::sum(const std::vector<Series> &parts) const {
  std::vector<SeriesTerm> terms;
  Order remainder;
  for (const Series &part : parts) {
    terms.insert(terms.end(), part.terms.begin(), part.terms.end());
    remainder = lowerOf(remainder, part.remainder);
  }
  return collected(std::move(terms), remainder);
}

Series Calculator::product(const Series &a, const Series &b) const {
  Order remainder = lowerOf(plus(a.lowestOrder(), b.remainder), plus(b.lowestOrder(), a.remainder));
  std::vector<SeriesTerm> terms;
  for (const SeriesTerm &left : a.terms) {
    for (const SeriesTerm &right : b.terms) {
      const Rational order = left.order + right.order;
      if ((order >= workingOrder_ && !terms.empty()) || (remainder && order >= *remainder)) {
        remainder = lowerOf(remainder, order);
        break;
      }
      terms.push_back({order, left.coefficient * right.coefficient});
    }
  }
  return collected(std::move(terms), remainder);
}

void Calculator::exposeLeadingTerm(Series &series, const Order &through) {
  while (!series.terms.empty() && (!through || series.terms.front().order <= *through) &&
         ask(decider_, series.terms.front().coefficient, Relation::Equal))
    series.terms.erase(series.terms.begin());
}

Series Calculator::powerSeries(const Series &small,
                               llvm::function_ref<Expr(long)> nextCoefficient) const {
  std::vector<Series> parts{Series(nextCoefficient(0))};
  Series power = small;
  for (long k = 1; power.lowestOrder(); ++k, power = product(power, small)) {
    checkInterrupt();
    if (power.terms.empty() || (k > 1 && *power.lowestOrder() >= workingOrder_)) {
      parts.push_back(Series::unknownFrom(*power.lowestOrder()));
      break;
    }
    if (const Expr coefficient = nextCoefficient(k); !coefficient.isZero())
      parts.push_back(scaled(power, coefficient));
  }
  return sum(parts);
}

Series Calculator::power(Series base, const Rational &exponent) {
  if (exponent.isOne())
    return base;
  if (exponent.isInteger() && exponent.sign() > 0) {
    const Rational half = (exponent / 2).floor();
    const Series root = power(base, half);
    const Series square = product(root, root);
    return half * 2 == exponent ? square : product(square, base);
  }
  exposeLeadingTerm(base);
  if (base.terms.empty() && exponent.sign() > 0)
    return base.remainder ? Series::unknownFrom(*base.remainder * exponent) : base;
  if (base.terms.empty() && !base.remainder)
    throw DomainError("division by zero");
  if (base.terms.empty())
    throw NeedsMoreTerms();
  const SeriesTerm leading = base.terms.front();
  if (!exponent.isInteger())
    requireNoLogarithm(leading.coefficient);
  Rational binomial = 1;
  const Series unit =
      powerSeries(smallPart(scaled(base, 1 / leading.coefficient, -leading.order)),
                  [&](long k) { return k == 0 ? binomial : binomial *= (exponent - (k - 1)) / k; });
  return scaled(unit, pow(leading.coefficient, exponent), leading.order * exponent);
}

Series Calculator::realPower(Series base, const Series &exponent) {
  exposeLeadingTerm(base);
  if (base.terms.empty() && base.remainder)
    throw NeedsMoreTerms();
  if (!base.terms.empty())
    requireNoLogarithm(base.terms.front().coefficient);
  if (base.terms.empty() || !ask(decider_, base.terms.front().coefficient, Relation::Greater))
    refuse("a variable power of a value that is not positive");
  return exponential(product(exponent, logarithm(std::move(base))));
}

int Calculator::divergence(Series &series) {
  while (!series.terms.empty() && series.terms.front().order.sign() < 0) {
    if (const int side = decider_.signOf(series.terms.front().coefficient); side != 0)
      return side;
    series.terms.erase(series.terms.begin());
  }
  if (!series.isKnownThrough(0))
    throw NeedsMoreTerms();
  return 0;
}

Series Calculator::taylor(Expr (*function)(const Expr &), const Series &argument) const {
  const Symbol unknown = Symbol::auxiliary("centre");
  const Expr centre = argument.coefficientAt(0);
  requireNoLogarithm(centre);
  Expr derivative = function(unknown);
  return powerSeries(smallPart(argument), [&](long k) {
    if (k > 0)
      derivative = derivative.derivative(unknown) / k;
    return derivative.substitute(unknown, centre);
  });
}

Series Calculator::arcTangent(Series argument) {
  const int side = divergence(argument);
  if (side == 0)
    return taylor(atan, argument);
  return sum({Series(side * pi() / 2), scaled(arcTangent(power(argument, -1)), -1)});
}

Series Calculator::logarithm(Series argument) {
  exposeLeadingTerm(argument);
  if (argument.terms.empty())
    throw NeedsMoreTerms();
  const Rational order = argument.terms.front().order;
  return sum({Series(order * Expr(logScale())), taylor(log, scaled(argument, 1, -order))});
}

Series Calculator::exponential(Series argument) {
  const int side = divergence(argument);
  if (side < 0)
    return Series::unknownFrom(workingOrder_);
  if (side > 0)
    refuse("the exponential of an infinite value");
  const Expr slope = argument.coefficientAt(0).derivative(logScale());
  const Rational order = slope.asRational() != nullptr ? *slope.asRational() : 0;
  return scaled(taylor(exp, sum({argument, Series(-order * Expr(logScale()))})), 1, order);
}

Series Calculator::apply(Atom::Kind function, Series argument) {
  if (function == Atom::Kind::ArcTan)
    return arcTangent(std::move(argument));
  if (function == Atom::Kind::Exp)
    return exponential(std::move(argument));
  if (function == Atom::Kind::Log)
    return logarithm(std::move(argument));
  if (function == Atom::Kind::Floor)
    refuse("a rounded value");
  if (function == Atom::Kind::Sign)
    refuse("the sign of a value");
  if (divergence(argument) != 0)
    refuse("the sine or cosine of an infinite value");
  if (function != Atom::Kind::ArcSin)
    return taylor(function == Atom::Kind::Sin ? sin : cos, argument);
  if (!decider_.isZero(pow(argument.coefficientAt(0), 2) - 1))
    return taylor(asin, argument);
  const Series one(1);
  const Series cosine = power(sum({one, scaled(power(argument, 2), -1)}), Rational(1, 2));
  return scaled(arcTangent(product(argument, power(sum({one, cosine}), -1))), 2);
}

Series Calculator::valueAt(const std::vector<Series> &polynomial, const Series &point) const {
  Series value;
  for (size_t k = polynomial.size(); k-- > 0;)
    value = sum({product(value, point), polynomial[k]});
  return value;
}

Series Calculator::root(const std::vector<Series> &coefficients, unsigned index) {
  Polynomial limit;
  for (Series coefficient : coefficients) {
    if (divergence(coefficient) != 0)
      refuse("the root of a polynomial with an infinite coefficient");
    limit.push_back(coefficient.coefficientAt(0));
  }
  if (!hasConstantCoefficients(limit))
    refuse("the root of a polynomial with other parameters");
  const Polynomial slope = limit.derivative();
  const std::vector<Expr> roots = realRoots(limit.coefficients());
  for (const Expr &each : roots)
    if (decider_.isZero(slope.valueAt(each)))
      refuse("a root that is repeated in the limit");
  if (index > roots.size())
    throw DomainError("a root that is not real");
  // Each round cancels the lowest term of the residual.
  const Expr gain = -1 / slope.valueAt(roots[index - 1]);
  Series result(roots[index - 1]);
  for (Rational settled = 0;;) {
    checkInterrupt();
    Series residual = valueAt(coefficients, result);
    std::erase_if(residual.terms, [&](const SeriesTerm &term) { return term.order <= settled; });
    if (residual.terms.empty() || residual.terms.front().order >= workingOrder_) {
      result.remainder = residual.lowestOrder();
      return result;
    }
    settled = residual.terms.front().order;
    result.terms.push_back({settled, residual.terms.front().coefficient * gain});
  }
}

} // namespace hydlac::algebra::series
