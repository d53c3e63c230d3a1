#include "algebra/poly/subresultant.h"

#include "algebra/number/flint.h"
#include "algebra/stop.h"

#include <flint/fmpq_mpoly.h>
#include <llvm/ADT/STLExtras.h>

#include <deque>

namespace hydlac::algebra {
namespace {

/// FLINT cannot be interrupted, so work that would take it minutes is refused.
constexpr size_t maxDegreeProduct = 400;
constexpr size_t maxTermProduct = 400'000;

/// Polynomials over Q in which each atom is an independent unknown. It owns those that it makes.
class Ring {
public:
  using Element = fmpq_mpoly_struct *;

  Ring(const Coefficients &a, const Coefficients &b) {
    for (const Expr &coefficient : llvm::concat<const Expr>(a, b))
      for (const Product &term : coefficient.terms())
        for (const Power &power : term.powers)
          admit(power);
    fmpq_mpoly_ctx_init(context_, static_cast<slong>(generators_.size()) + 1, ORD_LEX);
  }
  Ring(const Ring &) = delete;
  Ring &operator=(const Ring &) = delete;
  ~Ring() {
    for (fmpq_mpoly_struct &element : elements_)
      fmpq_mpoly_clear(&element, context_);
    fmpq_mpoly_ctx_clear(context_);
  }

  Expr resultant(const Coefficients &a, const Coefficients &b) {
    Element result = zero();
    const auto unknown = static_cast<slong>(generators_.size());
    if (fmpq_mpoly_resultant(result, from(a), from(b), unknown, context_) == 0)
      throw Undecided(Undecided::Cause::TooLarge, "a resultant is too large");
    return toExpr(result);
  }

  /// Up to sign, by fraction-free elimination.
  Expr determinant(const std::vector<Coefficients> &entries) {
    std::vector<std::vector<Element>> rows;
    for (const Coefficients &row : entries) {
      rows.emplace_back();
      for (const Expr &entry : row)
        rows.back().push_back(from({entry}));
    }
    Element previous = from({Expr(1)});
    for (size_t step = 0; step < rows.size(); ++step) {
      size_t pivot = step;
      while (pivot < rows.size() && fmpq_mpoly_is_zero(rows[pivot][step], context_) != 0)
        ++pivot;
      if (pivot == rows.size())
        return {};
      std::swap(rows[step], rows[pivot]);
      for (size_t row = step + 1; row < rows.size(); ++row)
        reduce(rows[row], rows[step], step, previous);
      previous = rows[step][step];
    }
    return toExpr(previous);
  }

private:
  /// Positive and negative powers of an exponential count as two unknowns.
  [[nodiscard]] size_t indexOf(const Power &power) const {
    const auto place = llvm::find_if(generators_, [&](const Power &generator) {
      return generator.atom == power.atom && generator.exponent.sign() == power.exponent.sign();
    });
    return static_cast<size_t>(place - generators_.begin());
  }

  void admit(const Power &power) {
    const size_t index = indexOf(power);
    if (index == generators_.size())
      generators_.push_back(power);
    Rational &unit = generators_[index].exponent;
    unit = gcd(unit, power.exponent) * power.exponent.sign();
  }

  Element zero() {
    fmpq_mpoly_init(&elements_.emplace_back(), context_);
    return &elements_.back();
  }

  Element from(const Coefficients &polynomial) {
    Element result = zero();
    for (size_t degree = 0; degree < polynomial.size(); ++degree)
      for (const Product &term : polynomial[degree].terms()) {
        std::vector<ulong> exponents(generators_.size() + 1);
        exponents.back() = degree;
        for (const Power &power : term.powers) {
          const size_t index = indexOf(power);
          const auto count = (power.exponent / generators_[index].exponent).toLong();
          if (!count)
            throw Undecided(Undecided::Cause::TooLarge, "an exponent is too large");
          exponents[index] = static_cast<ulong>(*count);
        }
        fmpq_mpoly_push_term_fmpq_ui(result, raw(term.coefficient), exponents.data(), context_);
      }
    fmpq_mpoly_sort_terms(result, context_);
    fmpq_mpoly_combine_like_terms(result, context_);
    return result;
  }

  Expr toExpr(Element element) {
    std::vector<Expr> terms;
    std::vector<slong> exponents(generators_.size() + 1);
    for (slong position = 0; position < fmpq_mpoly_length(element, context_); ++position) {
      Rational coefficient;
      fmpq_mpoly_get_term_coeff_fmpq(raw(coefficient), element, position, context_);
      fmpq_mpoly_get_term_exp_si(exponents.data(), element, position, context_);
      Expr term = coefficient;
      for (size_t index = 0; index < generators_.size(); ++index)
        if (exponents[index] != 0)
          term *= Expr(generators_[index].atom, generators_[index].exponent * exponents[index]);
      terms.push_back(std::move(term));
    }
    return sum(terms);
  }

  void reduce(std::vector<Element> &row, const std::vector<Element> &pivotRow, size_t step,
              Element divisor) {
    checkInterrupt();
    Element product = zero();
    for (size_t column = step + 1; column < row.size(); ++column) {
      fmpq_mpoly_mul(product, row[step], pivotRow[column], context_);
      fmpq_mpoly_mul(row[column], row[column], pivotRow[step], context_);
      fmpq_mpoly_sub(product, row[column], product, context_);
      fmpq_mpoly_divides(row[column], product, divisor, context_);
    }
  }

  std::vector<Power> generators_;
  std::deque<fmpq_mpoly_struct> elements_;
  fmpq_mpoly_ctx_t context_;
};

Expr resultantWithLinear(const Coefficients &polynomial, const Coefficients &linear) {
  Expr result = polynomial.back();
  Expr scale = 1;
  for (size_t degree = polynomial.size() - 1; degree-- > 0;) {
    scale *= linear[1];
    result = polynomial[degree] * scale - result * linear[0];
  }
  return result;
}

/// Rows of Sylvester's matrix, cut to `width` columns.
void appendShifts(const Coefficients &polynomial, size_t count, size_t width,
                  std::vector<Coefficients> &rows) {
  for (size_t shift = 0; shift < count; ++shift) {
    Coefficients &row = rows.emplace_back(shift);
    row.insert(row.end(), polynomial.rbegin(), polynomial.rend());
    row.resize(width);
  }
}

size_t countTerms(const Coefficients &polynomial) {
  size_t count = 0;
  for (const Expr &coefficient : polynomial)
    count += coefficient.termCount();
  return count;
}

Coefficients withoutDenominators(Coefficients polynomial) {
  for (size_t index = 0; index < polynomial.size(); ++index) {
    if (!polynomial[index].hasDenominator())
      continue;
    const Expr denominator = polynomial[index].denominator();
    for (Expr &coefficient : polynomial)
      coefficient *= denominator;
  }
  if (llvm::any_of(polynomial, [](const Expr &value) { return value.hasDenominator(); }))
    throw Undecided(Undecided::Cause::Unsupported, "a root has denominators that do not cancel");
  return polynomial;
}

size_t asDegree(const Rational &value) {
  if (value > static_cast<long>(maxDegreeProduct))
    throw Undecided(Undecided::Cause::TooLarge, "a root has too high a degree");
  return static_cast<size_t>(value.toLong().value_or(0));
}

} // namespace

Coefficients differentiated(const Coefficients &polynomial) {
  Coefficients result;
  for (size_t degree = 1; degree < polynomial.size(); ++degree)
    result.push_back(polynomial[degree] * static_cast<long>(degree));
  return result;
}

Expr subresultant(const Coefficients &a, const Coefficients &b, size_t index) {
  checkInterrupt();
  if (countTerms(a) * countTerms(b) > maxTermProduct)
    throw Undecided(Undecided::Cause::TooLarge, "a resultant is too large");
  if (a.size() == 2 || b.size() == 2)
    return b.size() == 2 ? resultantWithLinear(a, b) : resultantWithLinear(b, a);
  if (a.size() * b.size() > maxDegreeProduct)
    throw Undecided(Undecided::Cause::TooLarge, "a resultant has too high a degree");
  Ring ring(a, b);
  if (index == 0)
    return ring.resultant(a, b);
  const size_t width = a.size() + b.size() - 2 - 2 * index;
  std::vector<Coefficients> rows;
  appendShifts(a, b.size() - 1 - index, width, rows);
  appendShifts(b, a.size() - 1 - index, width, rows);
  return ring.determinant(rows);
}

void forEachSubresultant(const Coefficients &a, const Coefficients &b,
                         llvm::function_ref<bool(const Expr &)> visit) {
  const Coefficients &lower = a.size() < b.size() ? a : b;
  for (size_t index = 0; index + 1 < lower.size(); ++index)
    if (!visit(subresultant(a, b, index)))
      return;
  if (!lower.empty())
    visit(lower.back());
}

Coefficients definitionOf(Atom root) { return withoutDenominators(root.coefficients()); }

std::optional<AlgebraicView> viewOnOutermostRoot(const Expr &value) {
  const std::vector<Atom> atoms = value.atoms();
  const auto outermost = std::find_if(atoms.rbegin(), atoms.rend(), [](Atom atom) {
    return !atom.isConstant() &&
           (atom.kind() == Atom::Kind::Base || atom.kind() == Atom::Kind::Root);
  });
  return outermost == atoms.rend() ? std::nullopt : std::optional(viewOn(value, *outermost));
}

AlgebraicView viewOn(const Expr &value, Atom atom) {
  const auto powers = value.powersOf(atom);
  Rational unit = 1;
  for (const auto &power : powers)
    unit = gcd(unit, power.first);
  AlgebraicView result;
  for (const auto &[exponent, coefficient] : powers) {
    result.value.resize(asDegree(exponent / unit));
    result.value.push_back(coefficient);
  }
  if (atom.kind() == Atom::Kind::Root) {
    result.definition = definitionOf(atom);
  } else {
    result.definition = {-atom.argument().numerator()};
    result.definition.resize(asDegree(unit.denominator()));
    result.definition.push_back(atom.argument().denominator());
  }
  return result;
}

} // namespace hydlac::algebra
