#include "algebra/solve/zeros.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/number/box.h"
#include "algebra/poly/explicit_roots.h"
#include "algebra/poly/subresultant.h"
#include "algebra/stop.h"
#include "algebra/term/functions.h"
#include "algebra/term/print.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

constexpr long enclosureBits = 64;

class ZeroFinder {
public:
  ZeroFinder(Symbol symbol, const std::optional<Bounds> &window) : symbol_(symbol) {
    if (window)
      window_.emplace().add(symbol, *window);
  }

  /// Returns whether `value` may vanish on a whole interval.
  bool find(const Expr &value, bool isCertain) {
    checkInterrupt();
    if (value.isConstant())
      return sign(value) == 0;
    const Expr numerator = value.numerator();
    const auto polynomial = polynomialIn(numerator, symbol_);
    if (polynomial && polynomial->size() <= 2)
      return findRoots(*polynomial, isCertain);
    const size_t atoms = varyingAtoms(numerator).size();
    if (window_ && avoidsZero(numerator, *window_, atoms <= 2 ? 0 : std::min<size_t>(atoms, 8)))
      return false;
    if (polynomial && polynomial->size() == 3)
      return findRoots(*polynomial, isCertain);
    bool mayVanish = false;
    for (const auto &part : factor(numerator).factors)
      mayVanish = findInFactor(part.first, isCertain) || mayVanish;
    return mayVanish;
  }

  std::vector<ZeroCandidate> candidates;

private:
  /// Halves `box` at most `depth` times.
  static bool avoidsZero(const Expr &value, const Box &box, size_t depth) {
    if (isStrict(box.signsOf(value, enclosureBits)))
      return true;
    if (depth == 0)
      return false;
    const auto [low, high] = box.halves(0);
    return avoidsZero(value, low, depth - 1) && avoidsZero(value, high, depth - 1);
  }

  [[noreturn]] static void giveUp(const Expr &value) {
    constexpr size_t longest = 80;
    const std::string text = value.size() < longest ? toString(value) : "a parameter's condition";
    throw Undecided(Undecided::Cause::NoClosedForm,
                    "the zeros of " + text + " have no closed form");
  }

  bool findRoots(Polynomial polynomial, bool isCertain) {
    trimConstant(polynomial);
    if (polynomial.size() > budgets::degreeOfACondition)
      throw Undecided(Undecided::Cause::TooLarge, "a parameter's condition has too high a degree");
    for (const Expr &value : explicitRoots(polynomial))
      candidates.push_back({value, isCertain});
    return polynomial.empty();
  }

  bool findInFactor(const Expr &value, bool isCertain) {
    if (const auto polynomial = polynomialIn(value, symbol_))
      return findRoots(*polynomial, isCertain);
    if (window_ && avoidsZero(value, *window_, 0))
      return false;
    bool mayVanish = false;
    try {
      mayVanish = eliminateFunction(value, isCertain);
    } catch (const Undecided &) {
      constexpr size_t lastDepth = 10;
      if (!window_ || !avoidsZero(value, *window_, lastDepth))
        throw;
    }
    return mayVanish;
  }

  bool eliminateFunction(const Expr &value, bool isCertain) {
    const auto isPositive = [&](const Expr &base) {
      return window_ && window_->signsOf(base, enclosureBits) == SignSet::Positive;
    };
    if (const Expr plain = withPositiveBases(value, isPositive); plain != value)
      return find(plain, isCertain);
    const auto algebraic = viewOnOutermostRoot(value);
    if (!algebraic)
      return invert(value, isCertain);
    if (varyingAtoms(value).size() > budgets::maxRadicalsInACondition + 1)
      throw Undecided(Undecided::Cause::TooLarge, "a parameter's condition has too many radicals");
    bool mayVanish = false;
    forEachSubresultant(algebraic->definition, algebraic->value, [&](const Expr &coefficient) {
      const bool vanishes = find(coefficient, false);
      mayVanish = mayVanish || vanishes;
      return vanishes;
    });
    return mayVanish;
  }

  bool invert(const Expr &value, bool isCertain) {
    std::vector<Atom> atoms = value.atoms();
    llvm::erase_if(atoms, [](Atom atom) { return atom.isConstant(); });
    const auto allAre = [&](Atom::Kind kind, Atom::Kind other) {
      return llvm::all_of(atoms, [&](Atom a) { return a.kind() == kind || a.kind() == other; });
    };
    const auto step =
        llvm::find_if(atoms, [](Atom atom) { return atom.kind() == Atom::Kind::Sign; });
    if (step != atoms.end())
      return invertSign(value, *step);
    if (allAre(Atom::Kind::Exp, Atom::Kind::Exp))
      return invertExponentials(value, isCertain);
    if (allAre(Atom::Kind::Sin, Atom::Kind::Cos))
      return invertWave(value, atoms, isCertain);
    if (atoms.size() > 1 && allAre(Atom::Kind::Log, Atom::Kind::Log))
      return invertLogarithms(value, atoms);
    if (atoms.size() > 1 && allAre(Atom::Kind::ArcTan, Atom::Kind::ArcSin))
      return invertAngles(value, atoms);
    if (atoms.size() > 1 || atoms[0].kind() == Atom::Kind::Floor)
      giveUp(value);
    const Atom atom = atoms[0];
    if (atom.kind() == Atom::Kind::Power)
      return invertPower(value, atom, isCertain);
    return forEachRoot(replaced(value, atom, unknown()), [&](const Expr &level) {
      if (atom.kind() == Atom::Kind::Log)
        return find(atom.argument() - exp(level), isCertain);
      const Expr scale = atom.kind() == Atom::Kind::ArcTan ? cos(level) : Expr(1);
      return find(atom.argument() * scale - sin(level), false);
    });
  }

  /// A constant exponent is not whole, so the base is not negative and the power has an inverse.
  bool invertPower(const Expr &value, Atom power, bool isCertain) {
    const Expr &exponent = power.exponent();
    if (!exponent.isConstant() || sign(exponent - floor(exponent)) == 0)
      giveUp(value);
    return forEachRoot(replaced(value, power, unknown()), [&](const Expr &level) {
      if (sign(level) <= 0)
        return find(power.argument(), false);
      return find(power.argument() - pow(level, 1 / exponent), isCertain);
    });
  }

  /// The zeros on either side of the step, and the step itself.
  bool invertSign(const Expr &value, Atom step) {
    bool mayVanish = find(step.argument(), false);
    for (const int side : {-1, 1})
      mayVanish = find(replaced(value, step, side), false) || mayVanish;
    return mayVanish;
  }

  static Symbol unknown() { return Symbol::auxiliary("$level"); }

  static Expr replaced(const Expr &value, Atom atom, const Expr &replacement) {
    std::vector<Expr> terms;
    for (const auto &[exponent, coefficient] : value.powersOf(atom))
      terms.push_back(coefficient * pow(replacement, exponent));
    return sum(terms);
  }

  /// `visit` and the result say whether something may vanish on an interval.
  static bool forEachRoot(const Expr &polynomial, llvm::function_ref<bool(const Expr &)> visit) {
    ZeroFinder levels(unknown(), std::nullopt);
    bool mayVanish = levels.find(polynomial, true);
    for (const ZeroCandidate &level : levels.candidates)
      mayVanish = visit(level.value) || mayVanish;
    return mayVanish;
  }

  /// A sum of c * e^(a + n * step) is a polynomial in e^step.
  bool invertExponentials(const Expr &value, bool isCertain) {
    std::vector<std::pair<Expr, Expr>> terms;
    for (const Product &term : value.terms()) {
      Expr coefficient = term.coefficient;
      Expr exponent;
      for (const Power &power : term.powers)
        if (power.atom.isConstant())
          coefficient *= Expr(power.atom, power.exponent);
        else
          exponent += power.atom.argument() * power.exponent;
      terms.emplace_back(coefficient, exponent);
    }
    const Expr first = terms[0].second;
    Expr step;
    Rational unit;
    std::vector<Rational> multiples;
    for (const auto &term : terms) {
      if (step.isZero())
        step = term.second - first;
      const Expr ratio = step.isZero() ? Expr() : (term.second - first) / step;
      if (!ratio.isZero() && ratio.asRational() == nullptr)
        giveUp(value);
      multiples.push_back(ratio.isZero() ? Rational() : *ratio.asRational());
      unit = gcd(unit, multiples.back());
    }
    const Rational least = *std::min_element(multiples.begin(), multiples.end());
    Expr polynomial;
    for (size_t index = 0; index < terms.size(); ++index) {
      const Rational degree = unit.isZero() ? Rational() : (multiples[index] - least) / unit;
      if (degree > static_cast<long>(budgets::degreeOfACondition))
        giveUp(value);
      polynomial += terms[index].first * pow(unknown(), degree);
    }
    return forEachRoot(polynomial, [&](const Expr &level) {
      return sign(level) > 0 && find(step * unit - log(level), isCertain);
    });
  }

  /// A multiple of `weights[0] * atoms[0] + weights[1] * atoms[1] + ... + offset`.
  struct Combination {
    std::vector<long> weights;
    Expr offset;
  };

  static Combination combinationOf(const Expr &value, const std::vector<Atom> &atoms,
                                   long maxWeight) {
    Expr rest = value;
    Expr scale;
    std::vector<Rational> ratios;
    Rational unit;
    for (const Atom atom : atoms) {
      const auto [exponent, coefficient] = value.powersOf(atom).back();
      if (!exponent.isOne() || !coefficient.isConstant())
        giveUp(value);
      if (scale.isZero())
        scale = coefficient;
      const Expr ratio = coefficient / scale;
      if (ratio.asRational() == nullptr)
        giveUp(value);
      ratios.push_back(*ratio.asRational());
      unit = gcd(unit, ratios.back());
      rest -= coefficient * Expr(atom);
    }
    Combination combination{{}, rest / (scale * unit)};
    for (const Rational &ratio : ratios) {
      if ((ratio / unit).abs() > maxWeight)
        giveUp(value);
      combination.weights.push_back((ratio / unit).toLong().value());
    }
    return combination;
  }

  bool invertLogarithms(const Expr &value, const std::vector<Atom> &atoms) {
    const Combination line =
        combinationOf(value, atoms, static_cast<long>(budgets::degreeOfACondition));
    Expr product = 1;
    for (size_t index = 0; index < atoms.size(); ++index)
      product *= pow(atoms[index].argument(), line.weights[index]);
    return find(product - exp(-line.offset), false);
  }

  /// Where a sum of angles is zero, so is the imaginary part of a product that turns by each.
  bool invertAngles(const Expr &value, const std::vector<Atom> &atoms) {
    constexpr long maxWeight = 4;
    if (atoms.size() > budgets::maxAnglesInACondition)
      giveUp(value);
    const Combination line = combinationOf(value, atoms, maxWeight);
    Expr real = cos(line.offset);
    Expr imaginary = sin(line.offset);
    for (size_t index = 0; index < atoms.size(); ++index) {
      const Expr rise = atoms[index].argument() * (line.weights[index] < 0 ? -1 : 1);
      const Expr run = atoms[index].kind() == Atom::Kind::ArcTan ? Expr(1) : sqrt(1 - rise * rise);
      for (long count = std::abs(line.weights[index]); count > 0; --count)
        real = real * run - std::exchange(imaginary, imaginary * run + real * rise) * rise;
    }
    return find(imaginary, false);
  }

  /// A polynomial in the sine and the cosine of one bounded angle.
  bool invertWave(const Expr &value, const std::vector<Atom> &atoms, bool isCertain) {
    const Expr &angle = atoms[0].argument();
    const auto range = window_ ? window_->enclose(angle, enclosureBits) : std::nullopt;
    if (!range || atoms.size() > 2 || atoms.back().argument() != angle)
      giveUp(value);
    Expr polynomial = replaced(value, atoms[0], unknown());
    if (atoms.size() == 2) {
      const Symbol other = Symbol::auxiliary("$other");
      const Polynomial circle = {Expr(unknown()) * unknown() - 1, Expr(), Expr(1)};
      polynomial = subresultant(
          circle, polynomialIn(replaced(polynomial, atoms[1], other), other).value(), 0);
      if (polynomial.isZero())
        giveUp(value);
    }
    const bool isSine = atoms[0].kind() == Atom::Kind::Sin;
    return forEachRoot(polynomial, [&](const Expr &level) {
      if (sign(level * level - 1) > 0)
        return false;
      const Expr principal = isSine ? asin(level) : acos(level);
      const bool isExact = isCertain && atoms.size() == 1;
      const bool mayVanish = findTurns(angle, principal, *range, isExact);
      return findTurns(angle, (isSine ? pi() : Expr()) - principal, *range, isExact) || mayVanish;
    });
  }

  /// Where `angle`, which stays in `range`, is `target` plus whole turns.
  bool findTurns(const Expr &angle, const Expr &target, const Bounds &range, bool isCertain) {
    const Expr turn = pi() * 2;
    const Rational first = enclose((Expr(range.lower) - target) / turn, enclosureBits).lower.ceil();
    const Rational last = enclose((Expr(range.upper) - target) / turn, enclosureBits).upper;
    if (last - first > budgets::turnsOfAnAngle.value())
      giveUp(angle - target);
    bool mayVanish = false;
    for (Rational count = first; count <= last; count += 1)
      mayVanish = find(angle - target - turn * count, isCertain) || mayVanish;
    return mayVanish;
  }

  Symbol symbol_;
  std::optional<Box> window_;
};

} // namespace

std::vector<ZeroCandidate> zeroCandidates(const Expr &value, Symbol symbol,
                                          const std::optional<Bounds> &window) {
  ZeroFinder finder(symbol, window);
  finder.find(value, true);
  return std::move(finder.candidates);
}

} // namespace hydlac::algebra
