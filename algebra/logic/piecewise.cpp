#include "algebra/logic/piecewise.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/number/numeric.h"
#include "algebra/solve/elimination.h"
#include "algebra/stop.h"
#include "algebra/term/functions.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_map>

namespace hydlac::algebra {
namespace {

/// Each radical or sine in the inside of an absolute value doubles the work of recognising it.
constexpr unsigned maxRadicalsInAKink = 3;

bool hasArgument(Atom atom) {
  return !atom.isConstant() && atom.kind() != Atom::Kind::Symbol && atom.kind() != Atom::Kind::Root;
}

/// value = rest + factor * power
struct Split {
  Expr rest;
  Expr factor;
};

/// Nothing if `atom` has another exponent than this in the numerator of `value`.
std::optional<Split> splitAt(const Expr &value, Atom atom, const Rational &exponent) {
  Split split;
  for (auto &[own, coefficient] : value.powersOf(atom)) {
    if (!own.isZero() && own != exponent)
      return std::nullopt;
    (own.isZero() ? split.rest : split.factor) = std::move(coefficient);
  }
  return split.factor.isZero() ? std::nullopt : std::optional(std::move(split));
}

std::optional<Expr> rootByFactoring(const Expr &square) {
  const Factorization parts = factor(square);
  if (parts.unit.leadingCoefficient().sign() < 0 ||
      llvm::any_of(parts.factors, [](const auto &part) { return part.second % 2 != 0; }))
    return std::nullopt;
  Expr result = sqrt(parts.unit);
  for (const auto &[part, multiplicity] : parts.factors)
    result *= pow(part, multiplicity / 2);
  return result;
}

/// An r with r^2 = `square`. Factoring alone misses those in which a radical or a sine was squared
/// away, as in (sqrt(x) - 1)^2 = x + 1 - 2 sqrt(x).
std::optional<Expr> exactRoot(const Expr &square, unsigned radicals) {
  if (square.isConstant())
    return trySign(square).value_or(-1) >= 0 ? std::optional(sqrt(square)) : std::nullopt;
  if (std::optional<Expr> plain = rootByFactoring(square); plain || radicals == 0)
    return plain;
  const std::vector<Atom> atoms = square.atoms();
  for (const Atom atom : llvm::reverse(atoms)) {
    if (atom.kind() == Atom::Kind::Cos) {
      const Expr sine = sin(atom.argument());
      if (const std::optional<Expr> rest = divideExactly(square.numerator(), sine * sine))
        if (const std::optional<Expr> root = exactRoot(*rest / square.denominator(), radicals - 1))
          return *root * sine;
    }
    if (atom.kind() != Atom::Kind::Base && atom.kind() != Atom::Kind::Sin)
      continue;
    const Rational exponent = atom.kind() == Atom::Kind::Base ? Rational(1, 2) : 1;
    const std::optional<Split> split = splitAt(square, atom, exponent);
    if (!split)
      continue;
    // (p + q r)^2 has the norm (p^2 - q^2 r^2)^2, from which p^2 follows.
    const Expr mixed = split->factor * Expr(atom, exponent);
    const std::optional<Expr> norm =
        exactRoot(split->rest * split->rest - mixed * mixed, radicals - 1);
    if (!norm)
      return std::nullopt;
    for (const int side : {1, -1})
      if (const auto p = exactRoot((split->rest + side * *norm) / 2, radicals - 1); p && *p != 0)
        if (Expr root = *p + mixed / (2 * *p);
            root * root == square && (square.hasDenominator() || !root.hasDenominator()))
          return root;
    return std::nullopt;
  }
  return std::nullopt;
}

std::optional<Expr> insideOfSquare(const Expr &square) {
  return exactRoot(square, square.size() <= budgets::maxKinkSize ? maxRadicalsInAKink : 0);
}

/// Atoms live as long as the process, and every phase asks about the same few.
const std::optional<Expr> &insideOfKink(Atom base) {
  static auto &known = *new std::unordered_map<uint32_t, std::optional<Expr>>();
  if (const auto found = known.find(base.id()); found != known.end())
    return found->second;
  return known.emplace(base.id(), insideOfSquare(base.argument())).first->second;
}

bool isPositive(const Expr &value) {
  return !value.hasDenominator() && isEvidentlyNonzero(value) &&
         value.leadingCoefficient().sign() > 0;
}

Formula cases(const Expr &difference, Relation relation, unsigned splits);

Formula cases(const Expr &value, SignSet signs, unsigned splits) {
  return signs == SignSet::None || signs == SignSet::Any ? Formula::constant(signs == SignSet::Any)
                                                         : cases(value, admitting(signs), splits);
}

/// `rest + |inside| relation 0`, which needs no case on the sign of `inside`.
Formula casesOfSum(const Expr &rest, const Expr &inside, Relation relation, unsigned splits) {
  const auto both = [&](Relation each) {
    return std::vector{cases(rest + inside, each, splits), cases(rest - inside, each, splits)};
  };
  if (relation == Relation::Equal)
    return cases(rest, Relation::LessEqual, splits) && Formula::any(both(relation));
  if (relation == Relation::NotEqual)
    return cases(rest, Relation::Greater, splits) || Formula::all(both(relation));
  return admits(relation, 1) ? Formula::any(both(relation)) : Formula::all(both(relation));
}

/// `floor(inside) relation level`.
Formula casesOfFloor(const Expr &inside, Relation relation, const Rational &level,
                     unsigned splits) {
  const Formula below = cases(inside - level.ceil(), Relation::Less, splits);
  const Formula above = cases(inside - level.floor() - 1, Relation::GreaterEqual, splits);
  const auto ifAdmits = [&](int side, const Formula &part) {
    return admits(relation, side) ? part : Formula::constant(false);
  };
  if (admits(relation, 0))
    return (admits(relation, -1) ? Formula() : !below) &&
           (admits(relation, 1) ? Formula() : !above);
  return ifAdmits(-1, below) || ifAdmits(1, above);
}

std::optional<Formula> casesOfBreak(const Break &at, const Expr &difference, Relation relation,
                                    unsigned splits) {
  const bool isKink = at.kind == Break::Kind::Kink;
  const std::optional<Split> split = splitAt(difference, at.atom, isKink ? Rational(1, 2) : 1);
  if (const Rational *scale = split ? split->factor.asRational() : nullptr) {
    const Expr rest = split->rest / *scale;
    const Relation scaled = scale->sign() < 0 ? mirrored(relation) : relation;
    if (isKink)
      return casesOfSum(rest, at.inside, scaled, splits);
    if (at.kind == Break::Kind::Floor && rest.asRational() != nullptr)
      return casesOfFloor(at.inside, scaled, -*rest.asRational(), splits);
  }
  if (at.kind == Break::Kind::Floor)
    return std::nullopt;
  const auto piece = [&](Relation side, const Expr &value) {
    try {
      return cases(at.inside, side, splits) &&
             cases(at.replaceIn(difference, value), relation, splits);
    } catch (const DomainError &) {
      return Formula::constant(false);
    }
  };
  if (isKink)
    return piece(Relation::GreaterEqual, at.inside) || piece(Relation::Less, -at.inside);
  return Formula::any(
      {piece(Relation::Greater, 1), piece(Relation::Equal, 0), piece(Relation::Less, -1)});
}

std::optional<Formula> casesOfQuotient(const Expr &difference, Relation relation, unsigned splits) {
  Expr sided = 1;
  bool hasPole = false;
  for (const Power &power : difference.denominatorFactors()) {
    const Expr factor(power.atom);
    hasPole = hasPole || !isEvidentlyNonzero(factor);
    if (!(power.exponent / 2).isInteger() && !isPositive(factor))
      sided *= factor;
  }
  if (!hasPole)
    return std::nullopt;
  const Expr numerator = difference.numerator();
  if (relation == mirrored(relation))
    return cases(numerator, relation, splits);
  return (cases(sided, Relation::Greater, splits) && cases(numerator, relation, splits)) ||
         (cases(sided, Relation::Less, splits) && cases(numerator, mirrored(relation), splits));
}

/// `a + b sqrt(radicand)` has the sign of the part with the greater square.
Formula casesOfSquareRoot(const Split &split, const Expr &radicand, Relation relation,
                          unsigned splits) {
  const SignSet wanted = admittedBy(relation);
  const Expr &a = split.rest;
  const Expr &b = split.factor;
  if (a.isZero())
    return admits(relation, 0)
               ? cases(radicand, Relation::Equal, splits) || cases(b, wanted, splits)
               : cases(radicand, Relation::Greater, splits) && cases(b, wanted, splits);
  const Expr excess = a * a - b * b * radicand;
  const auto exceeds = [&](Relation how) { return cases(excess, how, splits); };
  if (relation == Relation::Equal)
    return cases(a * b, Relation::LessEqual, splits) && exceeds(Relation::Equal);
  if (relation == Relation::NotEqual)
    return cases(a * b, Relation::Greater, splits) || exceeds(Relation::NotEqual);
  const bool isWeak = admits(relation, 0);
  const Formula aSides = cases(a, wanted, splits);
  return (aSides && exceeds(isWeak ? Relation::GreaterEqual : Relation::Greater)) ||
         (cases(b, wanted, splits) &&
          (aSides || exceeds(isWeak ? Relation::LessEqual : Relation::Less)));
}

/// For a function with an inverse that is compared with a constant.
std::optional<Formula> casesByInverting(Atom atom, const Expr &difference, Relation relation,
                                        unsigned splits) {
  const Rational exponent = difference.powersOf(atom).back().first;
  const std::optional<Split> split = splitAt(difference, atom, exponent);
  if (!split || !split->factor.isConstant() || !split->rest.isConstant())
    return std::nullopt;
  const Expr level = -split->rest / split->factor;
  const Relation scaled = sign(split->factor) < 0 ? mirrored(relation) : relation;
  if (atom.kind() == Atom::Kind::Log && exponent.isOne())
    return cases(atom.argument() - exp(level), scaled, splits);
  if (atom.kind() != Atom::Kind::Base)
    return std::nullopt;
  return sign(level) < 0 ? Formula::constant(admits(scaled, 1))
                         : cases(atom.argument() - pow(level, 1 / exponent), scaled, splits);
}

/// Right wherever `difference` has a value. Each step takes one of `splits`.
Formula cases(const Expr &difference, Relation relation, unsigned splits) {
  if (splits-- == 0 || isPolynomial(difference))
    return Formula::compare(difference, relation);
  checkInterrupt();
  for (const Break &at : breaksOf(difference))
    if (std::optional<Formula> split = casesOfBreak(at, difference, relation, splits))
      return *split;
  if (std::optional<Formula> split = casesOfQuotient(difference, relation, splits))
    return *split;
  const std::vector<Atom> atoms = difference.numerator().atoms();
  for (const Atom atom : llvm::reverse(atoms)) {
    if ((atom.kind() != Atom::Kind::Base && atom.kind() != Atom::Kind::Log) || atom.isConstant() ||
        isPositive(atom.argument()))
      continue;
    if (std::optional<Formula> split = casesByInverting(atom, difference, relation, splits))
      return *split;
    if (atom.kind() == Atom::Kind::Base && difference.size() <= budgets::maxKinkSize)
      if (const std::optional<Split> split = splitAt(difference, atom, Rational(1, 2)))
        return casesOfSquareRoot(*split, atom.argument(), relation, splits);
  }
  return Formula::compare(difference, relation);
}

Formula casesOf(const Formula &comparison) {
  return cases(comparison.difference(), comparison.relation(), budgets::maxNestedCases);
}

/// For squares, sums of even powers, and products of such.
bool holdsEvidently(const Formula &condition) {
  if (condition.kind() != Formula::Kind::Compare)
    return false;
  const Expr &value = condition.difference();
  const bool admitsZero = admits(condition.relation(), 0);
  const Factorization parts = factor(value);
  const auto isNotNegative = [&](const std::pair<Expr, long> &part) {
    const Expr &base = part.first;
    return (!base.isConstant() && isPositive(base)) ||
           (admitsZero &&
            (part.second % 2 == 0 || (base.constantTerm().isZero() && isPositive(base + 1))));
  };
  const std::optional<int> side = trySign(parts.unit);
  return (side && admits(condition.relation(), *side) &&
          llvm::all_of(parts.factors, isNotNegative)) ||
         (condition.relation() == Relation::GreaterEqual && insideOfSquare(value)) ||
         (condition.relation() == Relation::LessEqual && insideOfSquare(-value));
}

} // namespace

Expr Break::replaceIn(const Expr &value, const Expr &piece) const {
  if (!llvm::is_contained(varyingAtoms(value), atom))
    return value;
  const auto replace = [&](const Power &power) {
    if (power.atom == atom)
      return pow(piece, kind == Kind::Kink ? power.exponent * 2 : power.exponent);
    if (!hasArgument(power.atom))
      return Expr(power.atom, power.exponent);
    if (power.atom.kind() == Atom::Kind::Power)
      return pow(
          pow(replaceIn(power.atom.argument(), piece), replaceIn(power.atom.exponent(), piece)),
          power.exponent);
    const Expr argument = replaceIn(power.atom.argument(), piece);
    return argument == power.atom.argument()
               ? Expr(power.atom, power.exponent)
               : pow(applyFunction(power.atom.kind(), argument), power.exponent);
  };
  std::vector<Expr> terms;
  for (const Product &term : value.terms()) {
    Expr &product = terms.emplace_back(term.coefficient);
    for (const Power &power : term.powers)
      product *= replace(power);
  }
  Expr result = sum(terms);
  for (const Power &factor : value.denominatorFactors())
    result /= replace(factor);
  return result;
}

std::vector<Break> breaksOf(const Expr &value) {
  std::vector<Break> breaks;
  for (const Atom atom : varyingAtoms(value)) {
    if (atom.kind() == Atom::Kind::Floor)
      breaks.push_back({Break::Kind::Floor, atom, atom.argument()});
    else if (atom.kind() == Atom::Kind::Sign)
      breaks.push_back({Break::Kind::Sign, atom, atom.argument()});
    else if (atom.kind() == Atom::Kind::Base && insideOfKink(atom))
      breaks.push_back({Break::Kind::Kink, atom, *insideOfKink(atom)});
  }
  return breaks;
}

bool hasFloor(const Formula &formula) {
  bool found = false;
  formula.forEachComparison([&](const Formula &comparison) {
    const Expr &value = comparison.difference();
    found = found || (!isPolynomial(value) && llvm::any_of(varyingAtoms(value), [](Atom atom) {
              return atom.kind() == Atom::Kind::Floor;
            }));
  });
  return found;
}

std::vector<Formula> realityConditions(const Formula &formula) {
  std::vector<Formula> conditions;
  formula.forEachComparison([&](const Formula &comparison) {
    llvm::append_range(conditions, domainConditions(comparison.difference()));
  });
  std::erase_if(conditions, holdsEvidently);
  return conditions;
}

Formula byCases(const Formula &formula) {
  bool isSmooth = true;
  formula.forEachComparison(
      [&](const Formula &part) { isSmooth = isSmooth && isPolynomial(part.difference()); });
  if (isSmooth)
    return formula;
  return formula.mapComparisons([](const Formula &comparison) {
    // Inner conditions come first, so that no comparison is read where it has no value.
    std::vector<Formula> parts = realityConditions(comparison);
    parts.push_back(comparison);
    return Formula::all(std::move(parts)).mapComparisons(casesOf);
  });
}

Formula leapsOf(const Expr &value, llvm::function_ref<bool(const Expr &)> moves) {
  std::vector<Formula> places;
  const auto addPoles = [&](const Expr &term) {
    for (const Power &factor : term.denominatorFactors())
      if (!isEvidentlyNonzero(Expr(factor.atom)))
        places.push_back(Formula::compare(Expr(factor.atom), Relation::Equal));
  };
  for (const Atom atom : varyingAtoms(value)) {
    if (!hasArgument(atom))
      continue;
    const Expr &inside = atom.argument();
    addPoles(inside);
    if ((atom.kind() == Atom::Kind::Log && !isEvidentlyNonzero(inside)) ||
        (atom.kind() == Atom::Kind::Sign && moves(inside)))
      places.push_back(Formula::compare(inside, Relation::Equal));
    else if (atom.kind() == Atom::Kind::Floor && moves(inside))
      places.push_back(Formula::compare(inside, Relation::Equal, Expr(atom)));
    if (atom.kind() != Atom::Kind::Power)
      continue;
    addPoles(atom.exponent());
    places.push_back(Formula::compare(inside, Relation::Equal) &&
                     Formula::compare(atom.exponent(), Relation::LessEqual));
  }
  addPoles(value);
  return Formula::any(std::move(places));
}

} // namespace hydlac::algebra
