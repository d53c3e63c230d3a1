#pragma once

#include "algebra/errors.h"
#include "algebra/number/rational.h"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hydlac::algebra {

struct AtomData;
struct ExprData;
class Expr;

/// An interned real unknown. Copying, comparing and hashing cost one pointer.
class Symbol {
public:
  enum class Kind : uint8_t {
    Variable,  ///< `y'`: a program variable at a derivative order.
    LeftLimit, ///< `y'-`.
    Parameter, ///< `p[y, 1, 3]`: the value that phase 3 left open for `y'`.
    Time,      ///< `t`.
    Auxiliary, ///< Any other unknown, printed by its name.
  };

  Symbol() = default;
  explicit Symbol(const AtomData *data) : data_(data) {}
  static Symbol variable(std::string_view name, unsigned order = 0);
  static Symbol parameter(std::string_view name, unsigned order, unsigned phase);
  static Symbol auxiliary(std::string_view name);
  static Symbol time();
  /// The time since a flow began: the unknown of closed forms. It is an auxiliary.
  static Symbol elapsed();

  explicit operator bool() const { return data_ != nullptr; }
  [[nodiscard]] Kind kind() const;
  /// Without primes or marks: `y`.
  [[nodiscard]] const std::string &name() const;
  [[nodiscard]] unsigned order() const;
  [[nodiscard]] unsigned phase() const;
  /// `y'`, `y'-`, `p[y, 1, 3]` or `t`.
  [[nodiscard]] std::string toString() const;

  /// These three are for variables and left limits; other symbols come back unchanged.
  [[nodiscard]] Symbol leftLimit() const;
  [[nodiscard]] Symbol present() const;
  [[nodiscard]] Symbol withOrder(unsigned order) const;

  /// Small and dense, for use as an index. It depends on history, so never order output by it.
  [[nodiscard]] uint32_t id() const;
  [[nodiscard]] const AtomData *data() const { return data_; }
  friend bool operator==(Symbol, Symbol) = default;
  /// By name, order, phase and kind: the same in every process.
  friend bool operator<(Symbol a, Symbol b);

private:
  const AtomData *data_ = nullptr;
};

/// An interned generator of expressions.
class Atom {
public:
  enum class Kind : uint8_t {
    Symbol,
    Pi,
    Base, ///< `argument()` itself, under a fractional or a negative exponent.
    Exp,  ///< e^argument; it takes any rational exponent, and `E` is Exp(1).
    Log,
    Sin,
    Cos,
    ArcTan,
    ArcSin,
    Floor,
    Root, ///< The `rootIndex()`-th distinct real root from below of the monic `coefficients()`.
    Sign, ///< -1, 0 or 1.
    /// `argument()` to an `exponent()` that is not rational, where the base may not be positive. It
    /// is also real for a negative base and a whole exponent, and for 0 and one that is not
    /// negative.
    Power,
  };

  explicit Atom(const AtomData *data) : data_(data) {}
  [[nodiscard]] Kind kind() const;
  [[nodiscard]] Symbol symbol() const { return Symbol(data_); }
  [[nodiscard]] const Expr &argument() const;
  /// For a Power.
  [[nodiscard]] const Expr &exponent() const;
  /// Constant term first; the last is 1.
  [[nodiscard]] const std::vector<Expr> &coefficients() const;
  /// From 1.
  [[nodiscard]] unsigned rootIndex() const;
  [[nodiscard]] bool isConstant() const;
  [[nodiscard]] bool dependsOn(Symbol symbol) const;
  /// Greater than the depth of every atom inside it.
  [[nodiscard]] unsigned depth() const;
  [[nodiscard]] uint32_t id() const;
  [[nodiscard]] const AtomData *data() const { return data_; }
  friend bool operator==(Atom, Atom) = default;

private:
  const AtomData *data_;
};

struct Power {
  Atom atom;
  Rational exponent;
};

/// One term of a polynomial.
struct Product {
  Rational coefficient;
  std::vector<Power> powers;
};

/// Gives a symbol's replacement, or nothing to leave it alone.
using Substitution = llvm::function_ref<std::optional<Expr>(Symbol)>;

/// The start of every `ExprData`: what is read too often to be worth a call.
struct ExprHeader {
  mutable uint32_t references = 1;
  bool isConstant = true;
  /// Set if the expression is exactly this symbol.
  const AtomData *symbol = nullptr;
};

/// An immutable exact real term: an expanded polynomial in atoms over a product of factors.
///
/// The same type holds a program's right-hand sides, closed forms in time, and the values of a run.
/// Equal forms mean equal values. The converse holds for rational functions and for most radicals,
/// exponentials and logarithms, but not always: `!isZero()` proves nothing, so ask for the sign.
/// Arithmetic never adds a pole: a result is defined wherever its operands are.
///
/// Operations throw `DomainError` where the result is provably not real, and `Undecided`
/// (TooLarge) past `budgets::maxTerms`. Nothing here is thread-safe; parallel work uses processes.
class Expr {
public:
  Expr() = default;
  Expr(const Rational &value);
  Expr(long value) : Expr(Rational(value)) {}
  Expr(int value) : Expr(Rational(value)) {}
  Expr(double) = delete;
  Expr(Symbol symbol);
  /// `atom^exponent`.
  explicit Expr(Atom atom, const Rational &exponent = 1);
  explicit Expr(const Product &product);
  Expr(const Expr &other) : data_(other.data_) {
    if (data_ != nullptr)
      ++header().references;
  }
  Expr(Expr &&other) noexcept : data_(std::exchange(other.data_, nullptr)) {}
  Expr &operator=(Expr other) noexcept {
    std::swap(data_, other.data_);
    return *this;
  }
  ~Expr() {
    if (data_ != nullptr && --header().references == 0)
      release();
  }

  [[nodiscard]] bool isZero() const { return data_ == nullptr; }
  /// Null unless this is a rational number. It lives as long as this expression.
  [[nodiscard]] const Rational *asRational() const;
  /// Empty unless this is exactly one symbol.
  [[nodiscard]] Symbol asSymbol() const { return Symbol(isZero() ? nullptr : header().symbol); }
  /// True if there is no symbol in it.
  [[nodiscard]] bool isConstant() const { return isZero() || header().isConstant; }
  [[nodiscard]] bool dependsOn(Symbol symbol) const;
  /// Every symbol in it, inside atoms too, in a fixed order.
  [[nodiscard]] std::vector<Symbol> symbols() const;
  /// The atoms of the numerator and the denominator, without those nested in them; shallow first.
  [[nodiscard]] std::vector<Atom> atoms() const;

  /// The value is the sum of `terms()` over the product of `denominatorFactors()`. Exponents in
  /// terms are positive integers, except on Base (between 0 and 1) and Exp (any rational).
  [[nodiscard]] std::vector<Product> terms() const;
  /// Exponents are positive integers.
  [[nodiscard]] std::vector<Power> denominatorFactors() const;
  [[nodiscard]] bool hasDenominator() const;
  [[nodiscard]] Expr numerator() const;
  [[nodiscard]] Expr denominator() const;
  [[nodiscard]] size_t termCount() const;
  /// The numerator's term with no atom.
  [[nodiscard]] Rational constantTerm() const;
  /// The coefficient of one term, the same for all rational multiples of this expression, and not
  /// the constant term unless that is alone. Dividing by it gives a normal form up to scale.
  [[nodiscard]] Rational leadingCoefficient() const;
  /// Roughly the machine words that it takes, without what is inside atoms.
  [[nodiscard]] size_t size() const;
  /// The same in every process.
  [[nodiscard]] size_t hash() const;

  /// Coefficients by degree, constant first and none for zero; nothing if `symbol` occurs in the
  /// denominator or inside an atom.
  [[nodiscard]] std::optional<std::vector<Expr>> coefficientsIn(Symbol symbol) const;
  /// The numerator as a sum of `coefficient * atom^exponent`, by rising exponent. Each coefficient
  /// keeps the denominator. Occurrences of `atom` inside other atoms are not looked at.
  [[nodiscard]] std::vector<std::pair<Rational, Expr>> powersOf(Atom atom) const;

  /// Replaces all symbols at once.
  [[nodiscard]] Expr substitute(Substitution replacement) const;
  [[nodiscard]] Expr substitute(Symbol symbol, const Expr &value) const;
  [[nodiscard]] Expr derivative(Symbol symbol) const;
  /// The derivative along a flow in which each symbol changes at `rate(symbol)`.
  [[nodiscard]] Expr derivative(llvm::function_ref<Expr(Symbol)> rate) const;

  friend Expr operator+(const Expr &a, const Expr &b);
  friend Expr operator-(const Expr &a, const Expr &b);
  friend Expr operator*(const Expr &a, const Expr &b);
  /// The caller knows that a divisor with symbols is not zero where the result is used.
  friend Expr operator/(const Expr &a, const Expr &b);
  Expr operator-() const;
  Expr &operator+=(const Expr &other) { return *this = *this + other; }
  Expr &operator-=(const Expr &other) { return *this = *this - other; }
  Expr &operator*=(const Expr &other) { return *this = *this * other; }
  Expr &operator/=(const Expr &other) { return *this = *this / other; }
  /// Equality of form.
  friend bool operator==(const Expr &a, const Expr &b);

  /// For the files that implement expressions; null for zero.
  [[nodiscard]] const ExprData *data() const { return data_; }
  static Expr adopt(ExprData *data);

private:
  [[nodiscard]] const ExprHeader &header() const {
    return *reinterpret_cast<const ExprHeader *>(data_);
  }
  void release();
  const ExprData *data_ = nullptr;
};

/// Adds many terms in time near their total size.
Expr sum(const std::vector<Expr> &terms);

Expr pi();
/// 0^0 is 1.
Expr pow(const Expr &base, const Expr &exponent);
Expr sqrt(const Expr &value);
Expr abs(const Expr &value);
Expr floor(const Expr &value);
/// -1, 0 or 1, as a term.
Expr signum(const Expr &value);
Expr exp(const Expr &value);
Expr log(const Expr &value);
Expr sin(const Expr &angle);
Expr cos(const Expr &angle);
Expr tan(const Expr &angle);
Expr asin(const Expr &value);
Expr acos(const Expr &value);
Expr atan(const Expr &value);
/// The `index`-th distinct real root from below, counted from 1; constant term first. With constant
/// coefficients the result is rational or a square root where it can be. With symbols, the caller
/// knows that the root exists and that the last coefficient is not zero.
Expr root(const std::vector<Expr> &coefficients, unsigned index);
/// The distinct real roots, ascending, of a polynomial with constant coefficients, not all zero.
std::vector<Expr> realRoots(const std::vector<Expr> &coefficients);

/// An r with r^2 = value and square factors taken out, so r may be of either sign. It is defined
/// where `value` is positive.
Expr sqrtUpToSign(const Expr &value);

/// value = unit * product of factor^multiplicity. Factors are irreducible when atoms are read as
/// independent unknowns, and have leading coefficient 1; those of the denominator have negative
/// multiplicities. The unit is a rational times exponentials and radicals of rationals.
struct Factorization {
  Expr unit;
  std::vector<std::pair<Expr, long>> factors;
};
Factorization factor(const Expr &value);

/// `a / b` if that leaves no new denominator. Both are free of denominators.
std::optional<Expr> divideExactly(const Expr &a, const Expr &b);

} // namespace hydlac::algebra

template <> struct std::hash<hydlac::algebra::Symbol> {
  size_t operator()(hydlac::algebra::Symbol symbol) const {
    return reinterpret_cast<uintptr_t>(symbol.data()) >> 4;
  }
};

template <> struct std::hash<hydlac::algebra::Expr> {
  size_t operator()(const hydlac::algebra::Expr &expr) const { return expr.hash(); }
};
