// Substitution and differentiation.

#include "algebra/term/expr_data.h"
#include "algebra/term/functions.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {

Expr applyFunction(Atom::Kind kind, const Expr &argument) {
  switch (kind) {
  case Atom::Kind::Exp:
    return exp(argument);
  case Atom::Kind::Log:
    return log(argument);
  case Atom::Kind::Sin:
    return sin(argument);
  case Atom::Kind::Cos:
    return cos(argument);
  case Atom::Kind::ArcTan:
    return atan(argument);
  case Atom::Kind::ArcSin:
    return asin(argument);
  case Atom::Kind::Floor:
    return floor(argument);
  case Atom::Kind::Sign:
    return signum(argument);
  case Atom::Kind::Power:
    throw Undecided(Undecided::Cause::Unsupported, "a variable exponent is not handled here");
  default:
    return argument;
  }
}

namespace {

class Substituter {
public:
  /// A Power of a base that `isPositive` vouches for becomes an exponential.
  explicit Substituter(Substitution replacement,
                       llvm::function_ref<bool(const Expr &)> isPositive = nullptr)
      : replacement_(replacement), isPositive_(isPositive) {}

  /// Nothing if no symbol in `value` is replaced.
  std::optional<Expr> apply(const Expr &value) {
    if (value.isConstant() || !changes(value))
      return std::nullopt;
    Terms plain;
    std::vector<Expr> parts;
    for (const Term &term : termsOf(value))
      addTerm(term, plain, parts);
    Monomial keptBelow;
    std::optional<Expr> reciprocal;
    for (const AtomPower &power : value.data()->denominator) {
      if (const std::optional<Expr> image = imageOf(power.atom))
        reciprocal = reciprocal.value_or(1) * pow(*image, -power.exponent);
      else
        keptBelow.push_back(power);
    }
    Expr result = fromTerms(std::move(plain));
    if (!parts.empty())
      result += sum(parts);
    return overDenominator(reciprocal ? result * *reciprocal : result, std::move(keptBelow));
  }

private:
  bool changes(const Expr &value) {
    const auto hasImage = [&](const AtomPower &power) { return imageOf(power.atom).has_value(); };
    const auto inTerm = [&](const Term &term) { return llvm::any_of(term.monomial, hasImage); };
    return llvm::any_of(termsOf(value), inTerm) ||
           llvm::any_of(value.data()->denominator, hasImage);
  }

  /// The image of `power`, given that of its atom. Many terms share one.
  Expr raise(const Expr &image, const AtomPower &power) {
    const bool isExponential = power.atom->kind == Atom::Kind::Exp;
    if (!isExponential && power.exponent.isOne())
      return image;
    for (const auto &[known, raised] : powers_)
      if (known == power)
        return raised;
    Expr raised = isExponential ? exp(scaled(image, power.exponent)) : pow(image, power.exponent);
    return powers_.emplace_back(power, std::move(raised)).second;
  }

  /// Adds the image of `term` to `plain` where it is a single term, else to `parts`.
  void addTerm(const Term &term, Terms &plain, std::vector<Expr> &parts) {
    Term single{{}, term.coefficient};
    std::optional<Expr> other;
    for (const AtomPower &power : term.monomial) {
      const std::optional<Expr> image = imageOf(power.atom);
      if (!image) {
        single.monomial = multiplyMonomials(single.monomial, {power});
        continue;
      }
      const Expr raised = raise(*image, power);
      if (raised.isZero()) {
        single.coefficient = 0;
      } else if (raised.termCount() == 1 && !raised.hasDenominator()) {
        single.coefficient *= termsOf(raised)[0].coefficient;
        single.monomial = multiplyMonomials(single.monomial, termsOf(raised)[0].monomial);
      } else {
        other = other ? *other * raised : raised;
      }
    }
    if (single.coefficient.isZero())
      return;
    if (!other)
      plain.push_back(std::move(single));
    else if (single.monomial.empty())
      parts.push_back(scaled(*other, single.coefficient));
    else
      parts.push_back(*other * fromTerms({std::move(single)}));
  }

  /// The new value of an atom; for Base and Exp, of its argument.
  std::optional<Expr> imageOf(const AtomData *atom) {
    if (atom->symbols.empty())
      return std::nullopt;
    if (const auto found = images_.find(atom); found != images_.end())
      return found->second;
    std::optional<Expr> image;
    if (atom->kind == Atom::Kind::Symbol)
      image = replacement_(Symbol(atom));
    else if (atom->kind == Atom::Kind::Root)
      image = imageOfRoot(atom);
    else if (atom->kind == Atom::Kind::Power)
      image = imageOfPower(Atom(atom));
    else if (const std::optional<Expr> argument = apply(atom->argument))
      image = atom->kind == Atom::Kind::Exp ? *argument : applyFunction(atom->kind, *argument);
    if (atom->kind == Atom::Kind::Symbol && image && image->asSymbol() == Symbol(atom))
      image.reset();
    images_.try_emplace(atom, image);
    return image;
  }

  std::optional<Expr> imageOfRoot(const AtomData *atom) {
    std::vector<Expr> coefficients;
    for (const Expr &coefficient : atom->coefficients)
      coefficients.push_back(apply(coefficient).value_or(coefficient));
    if (coefficients == atom->coefficients)
      return std::nullopt;
    return root(coefficients, atom->rootIndex);
  }

  std::optional<Expr> imageOfPower(Atom atom) {
    const Expr base = apply(atom.argument()).value_or(atom.argument());
    const Expr exponent = apply(atom.exponent()).value_or(atom.exponent());
    if (isPositive_ && isPositive_(base))
      return exp(exponent * log(base));
    if (base == atom.argument() && exponent == atom.exponent())
      return std::nullopt;
    return pow(base, exponent);
  }

  Substitution replacement_;
  llvm::function_ref<bool(const Expr &)> isPositive_;
  llvm::SmallDenseMap<const AtomData *, std::optional<Expr>, 8> images_;
  std::vector<std::pair<AtomPower, Expr>> powers_;
};

class Differentiator {
public:
  explicit Differentiator(llvm::function_ref<Expr(Symbol)> rate) : rate_(rate) {}

  Expr apply(const Expr &value) {
    if (value.isConstant())
      return {};
    std::vector<Expr> parts;
    for (const Term &term : termsOf(value))
      for (const AtomPower &power : term.monomial)
        if (const Expr inner = rateOf(power.atom); !inner.isZero())
          parts.push_back(inner * partial(term, power));
    const Monomial &below = value.data()->denominator;
    for (const AtomPower &power : below)
      if (const Expr inner = rateOf(power.atom); !inner.isZero())
        parts.push_back(overDenominator(scaled(inner * value.numerator(), -power.exponent),
                                        {AtomPower{power.atom, 1}}));
    return overDenominator(sum(parts), below);
  }

private:
  /// The derivative of `term` by one of its atoms, or by the argument of a Base or an Exp.
  static Expr partial(const Term &term, const AtomPower &power) {
    Term result{term.monomial, term.coefficient * power.exponent};
    if (power.atom->kind == Atom::Kind::Base)
      return fromNormalForm({result}) / power.atom->argument;
    if (power.atom->kind != Atom::Kind::Exp)
      result.monomial = multiplyMonomials(term.monomial, {AtomPower{power.atom, -1}});
    return fromNormalForm({result});
  }

  Expr rateOf(const AtomData *atom) {
    if (atom->symbols.empty())
      return {};
    if (const auto found = rates_.find(atom); found != rates_.end())
      return found->second;
    Expr rate = atom->kind == Atom::Kind::Symbol  ? rate_(Symbol(atom))
                : atom->kind == Atom::Kind::Root  ? rateOfRoot(atom)
                : atom->kind == Atom::Kind::Power ? rateOfPower(Atom(atom))
                                                  : rateOfFunction(atom);
    rates_.try_emplace(atom, rate);
    return rate;
  }

  Expr rateOfFunction(const AtomData *atom) {
    const Expr &argument = atom->argument;
    Expr inner = apply(argument);
    if (inner.isZero())
      return inner;
    switch (atom->kind) {
    case Atom::Kind::Log:
      return inner / argument;
    case Atom::Kind::Sin:
      return inner * cos(argument);
    case Atom::Kind::Cos:
      return -inner * sin(argument);
    case Atom::Kind::ArcTan:
      return inner / (1 + argument * argument);
    case Atom::Kind::ArcSin:
      return inner / sqrt(1 - argument * argument);
    case Atom::Kind::Floor:
      throw Undecided(Undecided::Cause::Unsupported, "`floor` of a moving value has no derivative");
    case Atom::Kind::Sign:
      throw Undecided(Undecided::Cause::Unsupported, "`sign` of a moving value has no derivative");
    default:
      return inner;
    }
  }

  Expr rateOfPower(Atom atom) {
    const Expr &base = atom.argument();
    Expr rate = apply(base);
    // Lie chains look for a vertical tangent in the denominator, and `base^(n - 1)` would hide it.
    if (!rate.isZero())
      rate *= atom.exponent() * Expr(atom) / base;
    const Expr byExponent = apply(atom.exponent());
    if (byExponent.isZero())
      return rate;
    if (base.isConstant() || splitPositive(base).rest.isConstant())
      throw Undecided(Undecided::Cause::Unsupported,
                      "a moving power of a base that is not positive has no derivative");
    return rate + byExponent * log(base) * Expr(atom);
  }

  Expr rateOfRoot(const AtomData *atom) {
    Expr byCoefficients;
    Expr byRoot;
    for (long degree = 0; degree <= atom->reducesAt; ++degree) {
      const Expr &coefficient = atom->coefficients[static_cast<size_t>(degree)];
      byCoefficients += apply(coefficient) * Expr(Atom(atom), degree);
      if (degree > 0)
        byRoot += degree * coefficient * Expr(Atom(atom), degree - 1);
    }
    return -byCoefficients / byRoot;
  }

  llvm::function_ref<Expr(Symbol)> rate_;
  llvm::SmallDenseMap<const AtomData *, Expr, 8> rates_;
};

} // namespace

bool hasPower(const Expr &value) {
  const auto inMonomial = [](const Monomial &monomial) {
    return llvm::any_of(monomial, [](const AtomPower &power) { return power.atom->hasPower; });
  };
  return !value.isConstant() && (inMonomial(value.data()->denominator) ||
                                 llvm::any_of(termsOf(value), [&](const Term &term) {
                                   return inMonomial(term.monomial);
                                 }));
}

Expr withPositiveBases(const Expr &value, llvm::function_ref<bool(const Expr &)> isPositive) {
  if (!hasPower(value))
    return value;
  const auto none = [](Symbol) { return std::optional<Expr>(); };
  return Substituter(none, isPositive).apply(value).value_or(value);
}

Expr Expr::substitute(Substitution replacement) const {
  if (isConstant())
    return *this;
  std::optional<Expr> image =
      asSymbol() ? replacement(asSymbol()) : Substituter(replacement).apply(*this);
  return std::move(image).value_or(*this);
}

Expr Expr::substitute(Symbol symbol, const Expr &value) const {
  return substitute(
      [&](Symbol other) { return other == symbol ? std::optional(value) : std::nullopt; });
}

Expr Expr::derivative(llvm::function_ref<Expr(Symbol)> rate) const {
  return Differentiator(rate).apply(*this);
}

Expr Expr::derivative(Symbol symbol) const {
  return derivative([&](Symbol other) { return Expr(other == symbol ? 1 : 0); });
}

} // namespace hydlac::algebra
