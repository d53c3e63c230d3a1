// Expressions as balls and as doubles.

#include "algebra/budgets.h"
#include "algebra/number/flint.h"
#include "algebra/number/numeric.h"
#include "algebra/stop.h"
#include "algebra/term/expr_data.h"

#include <acb_poly.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>

namespace hydlac::algebra {

struct NumericCache {
  /// The atom's value; for Base and Exp, its argument's.
  ScopedArb ball;
  long precision = 0;
  /// The power last asked for as a double; NaN if its relative error is not below 2^-52.
  Rational exponent;
  double power = 1;
};

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double notANumber = std::numeric_limits<double>::quiet_NaN();

NumericCache &cacheOf(const AtomData *atom) {
  if (!atom->numeric)
    atom->numeric = std::make_shared<NumericCache>();
  return *atom->numeric;
}

/// A radicand is taken not to be negative, so a ball around 0 still has a root.
void raiseRadicand(arb_ptr value, const Rational &exponent, long precision) {
  if (arb_contains_zero(value) == 0 || arb_is_finite(value) == 0) {
    arb_pow_fmpq(value, value, raw(exponent), precision);
    return;
  }
  ScopedArb top;
  arb_get_ubound_arf(arb_midref(static_cast<arb_ptr>(top)), value, precision);
  if (arb_is_zero(top) == 0)
    arb_pow_fmpq(top, top, raw(exponent), precision);
  arb_zero(value);
  arb_union(value, value, top, precision);
}

class BallEvaluator {
public:
  BallEvaluator(llvm::function_ref<void(arb_ptr, Symbol)> valueOf, long precision)
      : valueOf_(valueOf), precision_(precision) {}

  void evaluate(arb_ptr result, const Expr &value) {
    arb_zero(result);
    ScopedArb product;
    for (const Term &term : termsOf(value)) {
      arb_set_fmpq(product, raw(term.coefficient), precision_);
      multiply(product, term.monomial);
      arb_add(result, result, product, precision_);
    }
    if (value.hasDenominator()) {
      arb_one(product);
      multiply(product, value.data()->denominator);
      arb_div(result, result, product, precision_);
    }
  }

  void multiply(arb_ptr product, const Monomial &monomial) {
    ScopedArb factor;
    for (const AtomPower &power : monomial) {
      arb_set(factor, ballOf(power.atom));
      const fmpq *exponent = raw(power.exponent);
      if (power.atom->kind == Atom::Kind::Exp) {
        arb_mul_fmpz(factor, factor, fmpq_numref(exponent), precision_);
        arb_div_fmpz(factor, factor, fmpq_denref(exponent), precision_);
        arb_exp(factor, factor, precision_);
      } else if (power.exponent.isInteger()) {
        arb_pow_fmpz(factor, factor, fmpq_numref(exponent), precision_);
      } else {
        raiseRadicand(factor, power.exponent, precision_);
      }
      arb_mul(product, product, factor, precision_);
    }
  }

private:
  arb_srcptr ballOf(const AtomData *atom) {
    NumericCache &cache = atom->symbols.empty() ? cacheOf(atom) : varying_[atom];
    if (cache.precision < precision_) {
      compute(cache.ball, atom);
      cache.precision = precision_;
    }
    return cache.ball;
  }

  void compute(arb_ptr result, const AtomData *atom) {
    if (atom->kind == Atom::Kind::Symbol)
      return valueOf_(result, Symbol(atom));
    evaluate(result, atom->argument);
    switch (atom->kind) {
    case Atom::Kind::Pi:
      return arb_const_pi(result, precision_);
    case Atom::Kind::Log:
      return arb_log(result, result, precision_);
    case Atom::Kind::Sin:
      return arb_sin(result, result, precision_);
    case Atom::Kind::Cos:
      return arb_cos(result, result, precision_);
    case Atom::Kind::ArcTan:
      return arb_atan(result, result, precision_);
    case Atom::Kind::ArcSin:
      return arb_asin(result, result, precision_);
    case Atom::Kind::Floor:
      return arb_floor(result, result, precision_);
    case Atom::Kind::Sign:
      return arb_is_finite(result) != 0 ? arb_sgn(result, result) : arb_indeterminate(result);
    case Atom::Kind::Power: {
      ScopedArb exponent;
      evaluate(exponent, Atom(atom).exponent());
      return arb_pow(result, result, exponent, precision_);
    }
    case Atom::Kind::Root:
      return computeRoot(result, atom);
    default:
      return;
    }
  }

  void computeRoot(arb_ptr result, const AtomData *atom) {
    std::vector<ScopedArb> coefficients(atom->coefficients.size());
    for (size_t i = 0; i < coefficients.size(); ++i)
      evaluate(coefficients[i], atom->coefficients[i]);
    const auto roots = isolateRealRoots(coefficients, precision_);
    if (roots && atom->rootIndex <= roots->size())
      arb_set(result, (*roots)[atom->rootIndex - 1]);
    else
      arb_indeterminate(result);
  }

  llvm::function_ref<void(arb_ptr, Symbol)> valueOf_;
  long precision_;
  std::unordered_map<const AtomData *, NumericCache> varying_;
};

/// Nothing where the ends are infinite, or too long to write as fractions.
std::optional<Bounds> boundsOf(arb_srcptr ball, long precision) {
  if (arb_is_finite(ball) == 0)
    return std::nullopt;
  Bounds bounds;
  ScopedArb scratch;
  arf_ptr end = arb_midref(static_cast<arb_ptr>(scratch));
  const auto limit = static_cast<long>(8 * budgets::maxNumberBits);
  for (Rational *side : {&bounds.lower, &bounds.upper}) {
    (side == &bounds.lower ? arb_get_lbound_arf : arb_get_ubound_arf)(end, ball, precision);
    if (arf_cmpabs_2exp_si(end, limit) > 0)
      return std::nullopt;
    if (arf_is_zero(end) == 0 && arf_cmpabs_2exp_si(end, -limit) < 0)
      arf_set_si_2exp_si(end, side == &bounds.lower ? -1 : 1, -limit);
    arf_get_fmpq(raw(*side), end);
  }
  return bounds;
}

bool isModerate(double value) { return std::fabs(value) > 1e-140 && std::fabs(value) < 1e140; }

double doubleOf(const AtomPower &power) {
  NumericCache &cache = cacheOf(power.atom);
  if (cache.exponent != power.exponent) {
    ScopedArb ball;
    arb_one(ball);
    BallEvaluator(nullptr, 128).multiply(ball, {power});
    cache.exponent = power.exponent;
    cache.power = arb_rel_accuracy_bits(ball) >= 60
                      ? arf_get_d(arb_midref(static_cast<arb_ptr>(ball)), ARF_RND_NEAR)
                      : notANumber;
  }
  return cache.power;
}

/// Plain floating point with a bound on its error, or nothing near overflow and underflow.
std::optional<DoubleBounds> quickBounds(const Expr &constant) {
  double total = 0;
  double magnitude = 0;
  size_t roundings = 8;
  for (const Term &term : termsOf(constant)) {
    double product = term.coefficient.toDouble();
    for (const AtomPower &power : term.monomial) {
      const double factor = doubleOf(power);
      if (!isModerate(product) || !isModerate(factor))
        return std::nullopt;
      product *= factor;
    }
    if (!isModerate(product))
      return std::nullopt;
    total += product;
    magnitude += std::fabs(product);
    roundings += 1 + 2 * term.monomial.size();
  }
  const double error = magnitude * static_cast<double>(roundings) * 0x1p-51;
  return DoubleBounds{total - error, total + error};
}

double approximateAtom(const AtomPower &power, llvm::function_ref<double(Symbol)> valueOf) {
  const AtomData &atom = *power.atom;
  const double exponent = power.exponent.toDouble();
  if (atom.kind == Atom::Kind::Symbol)
    return std::pow(valueOf(Symbol(&atom)), exponent);
  if (atom.symbols.empty())
    return approximate(Expr(Atom(&atom), power.exponent));
  ScopedArb ball;
  arb_one(ball);
  const auto pointOf = [&](arb_ptr result, Symbol symbol) { arb_set_d(result, valueOf(symbol)); };
  BallEvaluator(pointOf, 96).multiply(ball, {power});
  return arf_get_d(arb_midref(static_cast<arb_ptr>(ball)), ARF_RND_NEAR);
}

} // namespace

void toArb(arb_ptr result, const Expr &constant, long precision) {
  const auto unknown = [](arb_ptr ball, Symbol) { arb_indeterminate(ball); };
  toArb(result, constant, unknown, precision);
}

void toArb(arb_ptr result, const Expr &value, llvm::function_ref<void(arb_ptr, Symbol)> valueOf,
           long precision) {
  BallEvaluator(valueOf, precision).evaluate(result, value);
}

std::optional<std::vector<ScopedArb>> isolateRealRoots(const std::vector<ScopedArb> &coefficients,
                                                       long precision) {
  const auto degree = static_cast<long>(coefficients.size()) - 1;
  const auto finite = [](const ScopedArb &ball) { return arb_is_finite(ball) != 0; };
  if (!std::all_of(coefficients.begin(), coefficients.end(), finite))
    return std::nullopt;
  acb_poly_t polynomial;
  acb_poly_init(polynomial);
  acb_t coefficient;
  acb_init(coefficient);
  for (long i = 0; i <= degree; ++i) {
    acb_set_arb(coefficient, coefficients[static_cast<size_t>(i)]);
    acb_poly_set_coeff_acb(polynomial, i, coefficient);
  }
  acb_ptr roots = _acb_vec_init(degree);
  const long rounds = 8 * degree + std::min(precision, 1024L);
  std::optional<std::vector<ScopedArb>> real;
  if (acb_poly_degree(polynomial) == degree &&
      acb_poly_find_roots(roots, polynomial, nullptr, rounds, precision) == degree &&
      acb_poly_validate_real_roots(roots, polynomial, precision) != 0) {
    std::vector<arb_srcptr> found;
    for (long i = 0; i < degree; ++i)
      if (arb_contains_zero(acb_imagref(roots + i)) != 0)
        found.push_back(acb_realref(roots + i));
    std::sort(found.begin(), found.end(),
              [](arb_srcptr a, arb_srcptr b) { return arf_cmp(arb_midref(a), arb_midref(b)) < 0; });
    real.emplace(found.size());
    for (size_t i = 0; i < found.size(); ++i)
      arb_set((*real)[i], found[i]);
  }
  _acb_vec_clear(roots, degree);
  acb_clear(coefficient);
  acb_poly_clear(polynomial);
  return real;
}

Bounds enclose(const Expr &constant, long bits) {
  if (const Rational *number = constant.asRational())
    return {*number, *number};
  ScopedArb ball;
  bool isProvedNonzero = false;
  for (long precision = bits + 32; precision <= budgets::enclosureBits; precision *= 2) {
    checkInterrupt();
    toArb(ball, constant, precision);
    bool tight = arb_rel_accuracy_bits(ball) >= bits;
    if (!tight && !isProvedNonzero && arb_is_finite(ball) != 0 &&
        mag_cmp_2exp_si(arb_radref(static_cast<arb_ptr>(ball)), -2 * bits) < 0) {
      const std::optional<int> side = trySign(constant);
      if (side == 0)
        return {};
      isProvedNonzero = side.has_value();
      tight = !side;
    }
    if (tight)
      if (std::optional<Bounds> bounds = boundsOf(ball, bits + 16))
        return *bounds;
    if (tight || (arb_is_finite(ball) == 0 && precision > 64 * (bits + 256)))
      break;
  }
  throw Undecided(Undecided::Cause::TooLarge, "a value is beyond the limit of what can be bounded");
}

std::optional<Bounds> encloseOver(const Expr &value, llvm::function_ref<Bounds(Symbol)> box,
                                  long bits) {
  const auto ballOf = [&](arb_ptr result, Symbol symbol) {
    const Bounds range = box(symbol);
    ScopedArb upper;
    arb_set_fmpq(result, raw(range.lower), bits);
    arb_set_fmpq(upper, raw(range.upper), bits);
    arb_union(result, result, upper, bits);
  };
  ScopedArb ball;
  toArb(ball, value, ballOf, bits);
  return boundsOf(ball, bits);
}

DoubleBounds encloseInDoubles(const Expr &constant) {
  if (!constant.isConstant())
    return {-infinity, infinity};
  if (!constant.hasDenominator())
    if (const std::optional<DoubleBounds> quick = quickBounds(constant))
      return *quick;
  ScopedArb ball;
  toArb(ball, constant, 128);
  if (arb_is_finite(ball) == 0)
    return {-infinity, infinity};
  ScopedArb scratch;
  arf_ptr end = arb_midref(static_cast<arb_ptr>(scratch));
  arb_get_lbound_arf(end, ball, 64);
  const double lower = arf_get_d(end, ARF_RND_FLOOR);
  arb_get_ubound_arf(end, ball, 64);
  return {lower, arf_get_d(end, ARF_RND_CEIL)};
}

double approximate(const Expr &constant) {
  if (const Rational *number = constant.asRational())
    return number->toDouble();
  ScopedArb ball;
  for (long precision = 128; precision <= (1L << 15); precision *= 4) {
    toArb(ball, constant, precision);
    if (arb_rel_accuracy_bits(ball) >= 53 ||
        mag_cmp_2exp_si(arb_radref(static_cast<arb_ptr>(ball)), -1100) < 0)
      break;
  }
  return arf_get_d(arb_midref(static_cast<arb_ptr>(ball)), ARF_RND_NEAR);
}

double approximate(const Expr &value, llvm::function_ref<double(Symbol)> valueOf) {
  double total = 0;
  for (const Term &term : termsOf(value)) {
    double product = term.coefficient.toDouble();
    for (const AtomPower &power : term.monomial)
      product *= approximateAtom(power, valueOf);
    total += product;
  }
  if (value.hasDenominator())
    for (const AtomPower &power : value.data()->denominator)
      total /= approximateAtom(power, valueOf);
  return total;
}

} // namespace hydlac::algebra
