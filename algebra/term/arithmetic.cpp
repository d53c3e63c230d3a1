// Sums and products of expressions.

#include "algebra/budgets.h"
#include "algebra/stop.h"
#include "algebra/term/expr_data.h"

#include <algorithm>

namespace hydlac::algebra {
namespace {

/// a + b or a - b, by merging.
Terms combine(const Terms &a, const Terms &b, bool subtract) {
  Terms result;
  if (a.size() + b.size() > 2)
    result.reserve(a.size() + b.size());
  const Term *x = a.begin();
  const Term *y = b.begin();
  while (x != a.end() || y != b.end()) {
    const int order = x == a.end()   ? -1
                      : y == b.end() ? 1
                                     : compareMonomials(x->monomial, y->monomial);
    if (order > 0) {
      result.push_back(*x++);
    } else if (order < 0) {
      result.push_back({y->monomial, subtract ? -y->coefficient : y->coefficient});
      ++y;
    } else {
      Rational total = subtract ? x->coefficient - y->coefficient : x->coefficient + y->coefficient;
      if (!total.isZero())
        result.push_back({x->monomial, std::move(total)});
      ++x;
      ++y;
    }
  }
  return result;
}

Terms collect(Terms terms) {
  if (terms.size() < 2)
    return terms;
  llvm::SmallVector<Term *, 16> order;
  for (Term &term : terms)
    order.push_back(&term);
  std::sort(order.begin(), order.end(), [](const Term *a, const Term *b) {
    return compareMonomials(a->monomial, b->monomial) > 0;
  });
  Terms result;
  result.reserve(terms.size());
  for (Term *term : order) {
    if (result.empty() || result.back().monomial != term->monomial) {
      result.push_back(std::move(*term));
      continue;
    }
    result.back().coefficient += term->coefficient;
    if (result.back().coefficient.isZero())
      result.pop_back();
  }
  return result;
}

bool reduces(const AtomPower &power) {
  return power.atom->reducesAt != 0 && power.exponent >= power.atom->reducesAt;
}

/// What `atom^reducesAt` equals.
Expr reductionOf(const AtomData *atom) {
  if (atom->kind == Atom::Kind::Base)
    return atom->argument;
  if (atom->kind == Atom::Kind::Sin)
    return 1 - Expr(Atom(makeAtom(Atom::Kind::Cos, atom->argument)), 2);
  Expr lower;
  for (int degree = 0; degree < atom->reducesAt; ++degree)
    lower -= atom->coefficients[static_cast<size_t>(degree)] * Expr(Atom(atom), degree);
  return lower;
}

/// Folds whole powers of rationals into the coefficient, and returns the deepest other atom whose
/// exponent reduces.
const AtomData *foldRationalPowers(Term &term) {
  const AtomData *deepest = nullptr;
  for (auto *power = term.monomial.begin(); power != term.monomial.end();) {
    if (reduces(*power)) {
      const Rational *base =
          power->atom->kind == Atom::Kind::Base ? power->atom->argument.asRational() : nullptr;
      if (base != nullptr) {
        term.coefficient *= *base;
        power->exponent -= 1;
        if (power->exponent.isZero())
          power = term.monomial.erase(power);
        continue;
      }
      deepest = deepest == nullptr ? power->atom : deepest;
    }
    ++power;
  }
  return deepest;
}

Expr multiplyNumerators(const Terms &a, const Terms &b) {
  if (a.size() * b.size() > budgets::maxTermPairs)
    throw Undecided(Undecided::Cause::TooLarge, "a product is over the limit on terms");
  Terms products;
  products.reserve(a.size() * b.size());
  for (const Term &x : a) {
    checkInterrupt();
    for (const Term &y : b)
      products.push_back(
          {multiplyMonomials(x.monomial, y.monomial), x.coefficient * y.coefficient});
  }
  return fromTerms(std::move(products));
}

Monomial commonMultiple(Monomial a, const Monomial &b) {
  for (const AtomPower &power : b) {
    const Rational missing = power.exponent - exponentOf(a, power.atom);
    if (missing.sign() > 0)
      a = multiplyMonomials(a, {AtomPower{power.atom, missing}});
  }
  return a;
}

/// The numerator of `value` when it is written over `denominator`.
Expr numeratorOver(const Expr &value, const Monomial &denominator) {
  Expr result = value.numerator();
  for (const AtomPower &power : denominator) {
    const Rational missing = power.exponent - exponentOf(value.data()->denominator, power.atom);
    if (!missing.isZero())
      result *= Expr(Atom(power.atom), missing);
  }
  return result;
}

Expr addOrSubtract(const Expr &a, const Expr &b, bool subtract) {
  if (b.isZero())
    return a;
  if (a.isZero())
    return subtract ? -b : b;
  if (a.data()->denominator != b.data()->denominator)
    return sum({a, subtract ? -b : b});
  Expr numerator = fromNormalForm(combine(a.data()->terms, b.data()->terms, subtract));
  return a.hasDenominator() ? overDenominator(numerator, a.data()->denominator) : numerator;
}

} // namespace

int compareMonomials(const Monomial &a, const Monomial &b) {
  const size_t shared = std::min(a.size(), b.size());
  for (size_t i = 0; i < shared; ++i) {
    if (a[i].atom != b[i].atom)
      return a[i].atom->key > b[i].atom->key ? a[i].exponent.sign() : -b[i].exponent.sign();
    if (a[i].exponent != b[i].exponent)
      return a[i].exponent > b[i].exponent ? 1 : -1;
  }
  if (a.size() == b.size())
    return 0;
  return a.size() > shared ? a[shared].exponent.sign() : -b[shared].exponent.sign();
}

Monomial multiplyMonomials(const Monomial &a, const Monomial &b) {
  if (a.empty() || b.empty())
    return a.empty() ? b : a;
  Monomial result;
  const AtomPower *x = a.begin();
  const AtomPower *y = b.begin();
  while (x != a.end() && y != b.end()) {
    if (x->atom != y->atom) {
      result.push_back(x->atom->key > y->atom->key ? *x++ : *y++);
      continue;
    }
    Rational exponent = x->exponent + y->exponent;
    if (!exponent.isZero())
      result.push_back({x->atom, std::move(exponent)});
    ++x;
    ++y;
  }
  result.append(x, a.end());
  result.append(y, b.end());
  return result;
}

Rational exponentOf(const Monomial &monomial, const AtomData *atom) {
  for (const AtomPower &power : monomial)
    if (power.atom == atom)
      return power.exponent;
  return 0;
}

Expr fromTerms(Terms terms) {
  const AtomData *deepest = nullptr;
  for (Term &term : terms) {
    const AtomData *atom = foldRationalPowers(term);
    if (atom != nullptr && (deepest == nullptr || atom->key > deepest->key))
      deepest = atom;
  }
  if (deepest == nullptr)
    return fromNormalForm(collect(std::move(terms)));
  Terms low;
  Terms high;
  const Monomial step{AtomPower{deepest, -deepest->reducesAt}};
  for (Term &term : collect(std::move(terms))) {
    if (exponentOf(term.monomial, deepest) < deepest->reducesAt)
      low.push_back(std::move(term));
    else
      high.push_back({multiplyMonomials(term.monomial, step), std::move(term.coefficient)});
  }
  return fromTerms(std::move(low)) + fromTerms(std::move(high)) * reductionOf(deepest);
}

Expr scaled(const Expr &value, const Rational &factor) {
  if (value.isZero() || factor.isZero())
    return {};
  if (factor.isOne())
    return value;
  auto *data = new ExprData(*value.data());
  data->references = 1;
  for (Term &term : data->terms)
    term.coefficient *= factor;
  data->symbol = soleSymbol(*data);
  return Expr::adopt(data);
}

Expr sum(const std::vector<Expr> &terms) {
  if (terms.size() == 1)
    return terms[0];
  Monomial denominator;
  size_t count = 0;
  for (const Expr &term : terms) {
    count += term.termCount();
    if (term.hasDenominator())
      denominator = commonMultiple(std::move(denominator), term.data()->denominator);
  }
  Terms all;
  all.reserve(count);
  // A radical of a fraction can bring a new denominator when it is multiplied out.
  Expr fractions;
  for (const Expr &term : terms) {
    const Expr part =
        denominator.empty() || term.isZero() ? term : numeratorOver(term, denominator);
    if (part.hasDenominator())
      fractions += part;
    else
      all.append(termsOf(part).begin(), termsOf(part).end());
  }
  return overDenominator(fromNormalForm(collect(std::move(all))) + fractions, denominator);
}

Expr operator+(const Expr &a, const Expr &b) { return addOrSubtract(a, b, false); }
Expr operator-(const Expr &a, const Expr &b) { return addOrSubtract(a, b, true); }
Expr Expr::operator-() const { return scaled(*this, -1); }

Expr operator*(const Expr &a, const Expr &b) {
  if (const Rational *factor = a.asRational())
    return scaled(b, *factor);
  if (const Rational *factor = b.asRational())
    return scaled(a, *factor);
  if (!a.hasDenominator() && !b.hasDenominator())
    return multiplyNumerators(termsOf(a), termsOf(b));
  return overDenominator(multiplyNumerators(termsOf(a), termsOf(b)),
                         multiplyMonomials(a.data()->denominator, b.data()->denominator));
}

Expr integerPower(const Expr &base, long exponent) {
  if (const Rational *value = base.asRational())
    return value->pow(exponent);
  if (exponent < 0)
    return integerPower(inverse(base), -exponent);
  if (exponent < 2)
    return exponent == 0 ? Expr(1) : base;
  const Expr half = integerPower(base, exponent / 2);
  for (const Term &term : termsOf(half))
    if (term.coefficient.bits() * half.termCount() > budgets::maxNumberBits * 8 ||
        term.coefficient.bits() > budgets::maxNumberBits)
      throw Undecided(Undecided::Cause::TooLarge, "a power is over the limit on size");
  return exponent % 2 == 0 ? half * half : half * half * base;
}

} // namespace hydlac::algebra
