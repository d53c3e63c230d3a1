#include "algebra/solve/z3_encoder.h"

#include "algebra/poly/subresultant.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

z3::expr raised(const z3::expr &base, const Rational &exponent) {
  constexpr long highest = 4'096;
  if (exponent > highest)
    throw Undecided(Undecided::Cause::TooLarge, "an exponent is too large for the solver");
  z3::expr result = base;
  for (Rational count = 1; count < exponent; count += 1)
    result = result * base;
  return result;
}

z3::expr sameSign(const z3::expr &a, const z3::expr &b) {
  return (a > 0) == (b > 0) && (a < 0) == (b < 0);
}

/// Polynomial facts about `value`, which is `base` to the `exponent`.
z3::expr powerFacts(const z3::expr &value, const z3::expr &base, const z3::expr &exponent) {
  return z3::implies(base > 0, value > 0 && sameSign(value - 1, (base - 1) * exponent)) &&
         z3::implies(base == 0, (exponent > 0 && value == 0) || (exponent == 0 && value == 1)) &&
         z3::implies(base < 0, value != 0);
}

/// Symbols of different kinds may print alike, and a variable may be called `and`.
std::string nameOf(Symbol symbol) {
  if (symbol.kind() == Symbol::Kind::Parameter || symbol.kind() == Symbol::Kind::Time)
    return symbol.toString();
  if (symbol == Symbol::elapsed())
    return "elapsed";
  return (symbol.kind() == Symbol::Kind::Auxiliary ? "unknown " : "value ") + symbol.toString();
}

} // namespace

z3::expr Z3Encoder::encode(const Formula &formula) {
  if (formula.isTrue() || formula.isFalse())
    return context_.bool_val(formula.isTrue());
  z3::expr_vector parts(context_);
  if (formula.kind() == Formula::Kind::Compare) {
    Facts facts;
    parts.push_back(compare(formula.difference(), formula.relation(), facts));
    for (const z3::expr &fact : facts)
      parts.push_back(fact);
  }
  for (const Formula &part : formula.parts())
    parts.push_back(encode(part));
  if (parts.size() == 1)
    return parts[0];
  return formula.kind() == Formula::Kind::Or ? z3::mk_or(parts) : z3::mk_and(parts);
}

z3::expr Z3Encoder::number(const Rational &value) {
  return context_.real_val(value.toString().c_str());
}

z3::expr Z3Encoder::declare(const std::string &name) {
  return declared.emplace_back(context_.real_const(name.c_str()));
}

z3::expr Z3Encoder::fresh() { return declare("r" + std::to_string(declared.size())); }

Point Z3Encoder::pointOf(const z3::model &model) const {
  constexpr int digits = 30;
  Point point;
  for (const auto &[symbol, variable] : symbols_) {
    z3::expr value = model.eval(variable, true);
    if (value.is_algebraic())
      value = value.algebraic_lower(digits);
    point.emplace_back(symbol, Rational::parse(Z3_get_numeral_string(context_, value)).value_or(0));
  }
  return point;
}

z3::expr Z3Encoder::compare(const Expr &value, Relation relation, Facts &facts) {
  z3::expr side = numerator(value, facts);
  for (const Power &power : value.denominatorFactors()) {
    const z3::expr divisor = numerator(Expr(power.atom), facts);
    facts.push_back(divisor != 0);
    const bool isOrder = admits(relation, 1) != admits(relation, -1);
    if (isOrder && !(power.exponent / 2).isInteger())
      side = side * divisor;
    if (Expr(power.atom).hasDenominator())
      throw Undecided(Undecided::Cause::Unsupported, "a fraction in a denominator");
  }
  switch (relation) {
  case Relation::Less:
    return side < 0;
  case Relation::Equal:
    return side == 0;
  case Relation::LessEqual:
    return side <= 0;
  case Relation::Greater:
    return side > 0;
  case Relation::NotEqual:
    return side != 0;
  case Relation::GreaterEqual:
    break;
  }
  return side >= 0;
}

z3::expr Z3Encoder::numerator(const Expr &value, Facts &facts) {
  z3::expr_vector terms(context_);
  for (const Product &term : value.terms()) {
    z3::expr product = number(term.coefficient);
    for (const Power &power : term.powers) {
      const Rational unit = Rational(power.exponent.sign()) / power.exponent.denominator();
      const Variable &variable = variableFor(power.atom, unit);
      for (const z3::expr &fact : variable.facts)
        if (llvm::none_of(facts, [&](const z3::expr &known) { return z3::eq(known, fact); }))
          facts.push_back(fact);
      const z3::expr factor = raised(variable.value, power.exponent / unit);
      product = product.is_numeral() && term.coefficient.isOne() ? factor : product * factor;
    }
    terms.push_back(product);
  }
  if (terms.size() < 2)
    return terms.empty() ? number(0) : terms[0];
  return z3::sum(terms);
}

z3::expr Z3Encoder::named(const Expr &value, Facts &facts) {
  if (!value.hasDenominator())
    return numerator(value, facts);
  z3::expr quotient = fresh();
  const z3::expr divisor = numerator(value.denominator(), facts);
  facts.push_back(divisor != 0 && quotient * divisor == numerator(value, facts));
  return quotient;
}

const Z3Encoder::Variable &Z3Encoder::variableFor(Atom atom, const Rational &exponent) {
  const std::pair key(atom.id(), exponent);
  if (const auto place = variables_.find(key); place != variables_.end())
    return place->second;
  const z3::expr value =
      atom.kind() == Atom::Kind::Symbol ? declare(nameOf(atom.symbol())) : fresh();
  Facts facts;
  if (atom.kind() == Atom::Kind::Symbol)
    symbols_.emplace_back(atom.symbol(), value);
  else if (atom.isConstant())
    describeConstant(atom, exponent, value, facts);
  else
    describe(atom, exponent, value, facts);
  return variables_.emplace(key, Variable{value, facts}).first->second;
}

void Z3Encoder::describeConstant(Atom atom, const Rational &exponent, const z3::expr &value,
                                 Facts &facts) {
  const bool isAlgebraic = atom.kind() == Atom::Kind::Base || atom.kind() == Atom::Kind::Root;
  const bool isShallow = isAlgebraic && atom.depth() <= exactDepth_;
  if (isShallow)
    describe(atom, exponent, value, facts);
  if (isShallow && atom.kind() == Atom::Kind::Base)
    return;
  roundsConstants = true;
  const Bounds bounds = enclose(Expr(atom, exponent), bits_);
  facts.push_back(number(bounds.lower) <= value && value <= number(bounds.upper));
}

void Z3Encoder::describe(Atom atom, const Rational &exponent, const z3::expr &value, Facts &facts) {
  if (atom.kind() == Atom::Kind::Base) {
    z3::expr power = raised(value, exponent.denominator());
    if (atom.argument().hasDenominator()) {
      const z3::expr divisor = numerator(atom.argument().denominator(), facts);
      facts.push_back(divisor != 0);
      power = power * divisor;
    }
    facts.push_back(value >= 0 && power == numerator(atom.argument(), facts));
    return;
  }
  relaxesFunctions = relaxesFunctions || (!atom.isConstant() && atom.kind() != Atom::Kind::Sign);
  if (atom.kind() == Atom::Kind::Power) {
    const z3::expr base = named(atom.argument(), facts);
    const z3::expr power = named(atom.exponent(), facts);
    facts.push_back(powerFacts(value, base, power));
    return;
  }
  if (atom.kind() != Atom::Kind::Root) {
    const z3::expr argument = named(atom.argument() * exponent, facts);
    facts.push_back(functionFacts(atom, exponent, value, argument));
    return;
  }
  const Polynomial polynomial = definitionOf(atom);
  z3::expr total = number(0);
  for (size_t degree = polynomial.size(); degree-- > 0;)
    total = total * value + numerator(polynomial[degree], facts);
  facts.push_back(total == 0);
}

z3::expr Z3Encoder::functionFacts(Atom atom, const Rational &exponent, const z3::expr &value,
                                  const z3::expr &argument) {
  switch (atom.kind()) {
  case Atom::Kind::Exp: {
    const z3::expr alone = value > 0 && value >= argument + 1 && sameSign(value - 1, argument);
    return exponent.sign() > 0 ? alone : alone && value * variableFor(atom, -exponent).value == 1;
  }
  case Atom::Kind::Log:
    return argument > 0 && value <= argument - 1 && sameSign(value, argument - 1);
  case Atom::Kind::Sin:
  case Atom::Kind::Cos:
    return waveFacts(atom, value);
  case Atom::Kind::Floor:
    return value <= argument && argument < value + 1;
  case Atom::Kind::Sign:
    return sameSign(value, argument) && value * value * value == value;
  default:
    return sameSign(value, argument) && value * 7 < 11 && value * 7 > -11;
  }
}

z3::expr Z3Encoder::waveFacts(Atom atom, const z3::expr &value) {
  for (const auto &[angle, other] : waves_)
    if (angle == atom.argument())
      return value * value + other * other == 1;
  waves_.emplace_back(atom.argument(), value);
  return value >= -1 && value <= 1;
}

} // namespace hydlac::algebra
