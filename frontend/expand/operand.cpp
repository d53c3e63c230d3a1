#include "frontend/expand/operand.h"

#include "algebra/logic/domain.h"
#include "algebra/number/numeric.h"
#include "algebra/term/print.h"
#include "frontend/expand/side_conditions.h"
#include "frontend/limits.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::frontend {

namespace {

using algebra::DomainError;
using algebra::Rational;
using algebra::Relation;

bool isTime(Symbol symbol) { return symbol.kind() == Symbol::Kind::Time; }

/// The sign by which `term` multiplies `Infinity`.
int signAgainstInfinity(const Operand &term) {
  const int sign = term.infinity != 0        ? term.infinity
                   : term.value.isConstant() ? algebra::trySign(term.value).value_or(0)
                                             : 0;
  if (sign == 0)
    throw DomainError("`Infinity` can only be scaled by a constant other than zero");
  return sign;
}

void checkProduct(size_t terms, SourceRange place) {
  if (terms > maxProductTerms)
    exceedLimit("this expression, multiplied out,", maxProductTerms, "terms", place);
}

void checkPartialTerms(const Operand &term, SourceRange place) {
  if (term.partialTerms.size() > maxPartialTerms)
    exceedLimit("this expression", maxPartialTerms, "quotients, roots and logarithms", place);
}

void checkBits(const Rational &bits, SourceRange place) {
  if (bits > static_cast<long>(maxValueBits))
    exceedLimit("this number", maxValueBits, "bits", place);
}

void checkExponent(const Rational &exponent, SourceRange place) {
  if (exponent.abs() > maxExponent)
    exceedLimit("this exponent", maxExponent, "", place);
}

/// How many terms a sum of `terms` has at most when raised to `power`; it stops past the limit.
size_t termsOfPower(size_t terms, size_t power) {
  size_t count = 1;
  for (size_t step = 1; step <= power && count <= maxProductTerms; ++step)
    count = count * (terms - 1 + step) / step;
  return count;
}

/// The number of terms in the denominator once it is multiplied out, up to the limit.
size_t termsBelow(const Expr &value) {
  size_t count = 1;
  if (value.hasDenominator())
    for (const algebra::Power &power : value.denominatorFactors())
      if (power.atom.kind() == algebra::Atom::Kind::Base && count <= maxProductTerms)
        count *= termsOfPower(power.atom.argument().termCount(),
                              static_cast<size_t>(power.exponent.toLong().value_or(maxExponent)));
  return count;
}

size_t widthOf(const Expr &value) { return std::max(value.termCount(), termsBelow(value)); }

void checkNumbers(const Expr &value, SourceRange place) {
  const Rational *number = value.asRational();
  checkBits(static_cast<long>((number != nullptr ? *number : value.leadingCoefficient()).bits()),
            place);
}

/// Small exponents can still multiply, as in `(x^900)^900`.
void checkDegree(const Expr &value, SourceRange place) {
  for (const algebra::Product &term : value.terms())
    for (const algebra::Power &power : term.powers)
      if (power.atom.kind() != algebra::Atom::Kind::Exp)
        checkExponent(power.exponent, place);
  for (const algebra::Power &power : value.denominatorFactors())
    checkExponent(power.exponent, place);
}

/// Adds by halves, so that the time is near linear and a sum that grows is stopped early.
Expr sumOf(llvm::ArrayRef<Operand> terms, SourceRange place) {
  if (terms.size() < 2)
    return terms.empty() ? Expr() : terms.front().value;
  const Expr left = sumOf(terms.take_front(terms.size() / 2), place);
  const Expr right = sumOf(terms.drop_front(terms.size() / 2), place);
  if (left.hasDenominator() || right.hasDenominator())
    checkProduct(
        std::max(left.termCount() * termsBelow(right), right.termCount() * termsBelow(left)),
        place);
  Expr sum = left + right;
  checkNumbers(sum, place);
  return sum;
}

Relation relationOf(TokenKind comparison) {
  static constexpr Relation relations[] = {Relation::Equal,   Relation::NotEqual,
                                           Relation::Less,    Relation::LessEqual,
                                           Relation::Greater, Relation::GreaterEqual};
  return relations[static_cast<size_t>(comparison) - static_cast<size_t>(TokenKind::Equal)];
}

} // namespace

Operand Operand::of(const Expr &value) {
  Operand term{value};
  llvm::append_range(term.mentions, value.symbols());
  llvm::erase_if(term.mentions, isTime);
  return term;
}

std::string Operand::toString() const {
  if (const Symbol symbol = value.asSymbol();
      symbol && mentions.size() == 1 && !isTime(symbol) && partialTerms.empty())
    return symbol.order() == 0 && symbol == symbol.present() ? symbol.name() : symbol.toString();
  const Rational *number = value.asRational();
  std::string text = infinity != 0       ? (infinity < 0 ? "-Infinity" : "Infinity")
                     : number != nullptr ? number->toString()
                                         : algebra::toString(value);
  for (const SideCondition &lost : lostConditions(partialTerms, value))
    text += "+0*(" + algebra::toString(lost.alwaysTrue.difference()) + ")";
  llvm::erase_value(text, ' ');
  if (mentions.empty())
    return text;
  llvm::DenseSet<uint32_t> kept;
  for (const Symbol symbol : value.symbols())
    kept.insert(symbol.id());
  for (const Symbol symbol : mentions)
    if (!kept.contains(symbol.id()))
      text += "+0*" + symbol.toString();
  return text;
}

const Expr &Operand::finite() const {
  if (infinity != 0)
    throw DomainError("`Infinity` is not a number; it can only be a side of a comparison");
  return value;
}

void Operand::absorb(const Operand &part) {
  mentions.append(part.mentions);
  for (const Expr &term : part.partialTerms)
    require(term);
}

void Operand::require(const Expr &term) {
  if (!term.isConstant() && !llvm::is_contained(partialTerms, term))
    partialTerms.push_back(term);
}

void removeRepeats(Mentions &mentions) {
  if (mentions.size() < 2 || (mentions.size() == 2 && mentions[0] != mentions[1]))
    return;
  llvm::SmallDenseSet<uint32_t, 16> seen;
  llvm::erase_if(mentions, [&](Symbol symbol) { return !seen.insert(symbol.id()).second; });
}

void negate(Operand &term) {
  term.value = -term.value;
  term.infinity = -term.infinity;
}

Operand add(llvm::ArrayRef<Operand> terms, SourceRange place) {
  Operand result;
  for (const Operand &term : terms) {
    if (term.infinity * result.infinity < 0)
      throw DomainError("`Infinity - Infinity` has no value");
    if (term.infinity != 0)
      result.infinity = term.infinity;
    result.absorb(term);
    checkPartialTerms(result, place);
  }
  removeRepeats(result.mentions);
  if (result.infinity == 0)
    result.value = sumOf(terms, place);
  return result;
}

void multiply(Operand &product, const Operand &factor, SourceRange place) {
  product.absorb(factor);
  checkPartialTerms(product, place);
  removeRepeats(product.mentions);
  if (product.infinity != 0 || factor.infinity != 0) {
    product.infinity = signAgainstInfinity(product) * signAgainstInfinity(factor);
    product.value = 0;
    return;
  }
  const size_t left = widthOf(product.value);
  const size_t right = widthOf(factor.value);
  if (left > 1 && right > 1)
    checkProduct(left * right, place);
  const bool raisesDegree = !product.value.asRational() && !factor.value.asRational();
  product.value *= factor.value;
  checkNumbers(product.value, place);
  if (raisesDegree)
    checkDegree(product.value, place);
}

void divide(Operand &quotient, const Operand &divisor, SourceRange place) {
  if (divisor.infinity != 0) {
    quotient.value = quotient.finite() * 0;
    quotient.absorb(divisor);
    return;
  }
  if (divisor.value.isZero())
    throw DomainError("division by zero");
  Operand reciprocal{1 / divisor.value};
  reciprocal.absorb(divisor);
  reciprocal.require(reciprocal.value);
  multiply(quotient, reciprocal, place);
}

Expr raise(const Expr &base, const Expr &exponent, SourceRange place) {
  if (const Rational *power = exponent.asRational()) {
    if (base.isZero() && power->sign() < 0)
      throw DomainError("division by zero");
    const Rational *number = base.asRational();
    if (number == nullptr && base != algebra::exp(1)) {
      checkExponent(*power, place);
      const auto whole = static_cast<size_t>(power->abs().floor().toLong().value_or(0));
      checkProduct(termsOfPower(widthOf(base), whole), place);
    }
    const size_t bits = (number != nullptr ? *number : base.leadingCoefficient()).bits();
    if (bits > 1)
      checkBits(power->abs() * static_cast<long>(bits - 1), place);
  }
  Expr result = algebra::pow(base, exponent);
  checkNumbers(result, place);
  checkDegree(result, place);
  return result;
}

void raise(Operand &base, const Operand &exponent, SourceRange place) {
  base.value = raise(base.finite(), exponent.finite(), place);
  base.absorb(exponent);
  removeRepeats(base.mentions);
  const Rational *power = exponent.value.asRational();
  if (power == nullptr || !power->isInteger() || power->sign() < 0)
    base.require(base.value);
}

void differentiate(Operand &term, unsigned order, SourceRange place) {
  for (Symbol &symbol : term.mentions) {
    if (symbol.order() + order > maxDerivativeOrder)
      exceedLimit("the order of this derivative", maxDerivativeOrder, "", place);
    symbol = symbol.withOrder(symbol.order() + order);
  }
  if (const Symbol symbol = term.finite().asSymbol(); symbol && !isTime(symbol)) {
    term.value = symbol.withOrder(symbol.order() + order);
    return;
  }
  for (unsigned step = 0; step < order; ++step) {
    checkProduct(term.value.termCount() * term.value.atoms().size(), place);
    term.value = term.value.derivative([](Symbol symbol) {
      return isTime(symbol) ? Expr(1) : Expr(symbol.withOrder(symbol.order() + 1));
    });
    if (!algebra::isPolynomial(term.value))
      term.require(term.value);
  }
  term.mentions.append(Operand::of(term.value).mentions);
  removeRepeats(term.mentions);
}

void takeLeftLimit(Operand &term) {
  for (Symbol &symbol : term.mentions)
    symbol = symbol.leftLimit();
  const auto marked = [](Symbol symbol) { return Expr(symbol.leftLimit()); };
  term.value = term.value.substitute(marked);
  for (Expr &part : term.partialTerms)
    part = part.substitute(marked);
}

bool hasSteps(const Operand &term) {
  return !term.value.asSymbol() &&
         llvm::any_of(algebra::varyingAtoms(term.value), [](algebra::Atom atom) {
           return atom.kind() == algebra::Atom::Kind::Floor ||
                  atom.kind() == algebra::Atom::Kind::Sign;
         });
}

Formula compare(const Operand &left, TokenKind comparison, const Operand &right) {
  const Relation relation = relationOf(comparison);
  if (left.infinity != 0 || right.infinity != 0)
    return Formula::constant(algebra::admits(relation, left.infinity - right.infinity));
  return Formula::compare(left.value, relation, right.value);
}

} // namespace hydlac::frontend
