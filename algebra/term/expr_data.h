#pragma once

// The representation behind `Expr`, for the files that implement it.

#include "algebra/term/expr.h"

#include <llvm/ADT/SmallVector.h>

#include <memory>

namespace hydlac::algebra {

struct NumericCache;

struct AtomData {
  Atom::Kind kind = Atom::Kind::Symbol;
  /// The depth, then a hash of the structure. Forms are sorted by it, so they do not depend on the
  /// order in which atoms were made.
  uint64_t key = 0;
  uint32_t id = 0;
  unsigned depth = 0;
  /// A constant built from rationals by radicals and roots.
  bool isAlgebraic = false;
  /// It is a Power, or has one inside.
  bool hasPower = false;
  /// The first exponent that can be rewritten with lower ones; 0 if there is none.
  int reducesAt = 0;
  /// Words in the printed form, nested atoms included.
  double treeSize = 1;

  Symbol::Kind symbolKind = Symbol::Kind::Auxiliary;
  std::string name;
  unsigned order = 0;
  unsigned phase = 0;
  /// The left limit of a variable, or the other way round.
  mutable const AtomData *twin = nullptr;
  /// The symbol as an expression.
  Expr self;

  Expr argument;
  /// Those of a Root, or the exponent of a Power.
  std::vector<Expr> coefficients;
  unsigned rootIndex = 0;
  /// Sorted by key.
  std::vector<Symbol> symbols;
  mutable std::shared_ptr<NumericCache> numeric;
};

struct AtomPower {
  const AtomData *atom;
  Rational exponent;
  friend bool operator==(const AtomPower &, const AtomPower &) = default;
};

/// By falling key, with no zero exponent.
using Monomial = llvm::SmallVector<AtomPower, 1>;

struct Term {
  Monomial monomial;
  Rational coefficient;
  friend bool operator==(const Term &, const Term &) = default;
};

/// In falling lexicographic order of monomials, with no zero coefficient. Most have one or two.
using Terms = llvm::SmallVector<Term, 2>;

struct ExprData : ExprHeader {
  Terms terms;
  /// Each atom is a plain one, or the Base of a polynomial with leading coefficient 1.
  Monomial denominator;
};

/// Interns a Base or a function of `argument`, with no simplification.
const AtomData *makeAtom(Atom::Kind kind, const Expr &argument);
const AtomData *makePowerAtom(const Expr &base, const Expr &exponent);
const AtomData *makeRootAtom(const std::vector<Expr> &monic, unsigned index);

/// Negative, zero or positive.
int compareMonomials(const Monomial &a, const Monomial &b);
/// The product, with exponents as they add up.
Monomial multiplyMonomials(const Monomial &a, const Monomial &b);
/// Zero if `atom` is absent.
Rational exponentOf(const Monomial &monomial, const AtomData *atom);

const AtomData *soleSymbol(const ExprData &data);
const Terms &termsOf(const Expr &value);
/// `terms` are sorted and reduced, and nothing cancels against `denominator`.
Expr fromNormalForm(Terms terms, Monomial denominator = {});
/// `terms` may be in any order, repeat monomials, and have exponents that reduce.
Expr fromTerms(Terms terms);
/// `numerator`, which has no denominator, over `denominator` after cancelling.
Expr overDenominator(const Expr &numerator, Monomial denominator);
Expr scaled(const Expr &value, const Rational &factor);
Expr integerPower(const Expr &base, long exponent);
Expr inverse(const Expr &value);

/// The atom of greatest key in the numerator; null for a rational.
const AtomData *topAtom(const Expr &value);
bool isAlgebraic(const Expr &value);
double treeSize(const Expr &value);

/// value = a + b * sqrt(radicand), where neither a nor b has that radical outside an atom.
struct Surd {
  Expr a;
  Expr b;
  Expr radicand;
  Expr radical;
};
/// Splits on the top atom if that is a square root.
std::optional<Surd> asSurd(const Expr &value);

/// value = positive * rest, where `positive` is one term of a positive rational and those atoms
/// common to all terms that cannot be negative.
struct PositivePart {
  Term positive;
  Expr rest;
};
PositivePart splitPositive(const Expr &value);

/// Pairwise distinct integers above 1, prime unless too large to split, with their exponents.
std::vector<std::pair<Rational, long>> factorRational(const Rational &positive);

inline uint64_t mixHash(uint64_t seed, uint64_t value) {
  seed = (seed ^ value) * 0x9E3779B97F4A7C15UL + 0x632BE59BD9B4E019UL;
  return seed ^ (seed >> 29U);
}

} // namespace hydlac::algebra
