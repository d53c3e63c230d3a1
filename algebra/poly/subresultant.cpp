#include "algebra/poly/subresultant.h"

#include "algebra/budgets.h"
#include "algebra/poly/flint_ring.h"
#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

Expr resultantWithLinear(const Polynomial &polynomial, const Polynomial &linear) {
  Expr result = polynomial.back();
  Expr scale = 1;
  for (size_t degree = polynomial.degree(); degree-- > 0;) {
    scale *= linear[1];
    result = polynomial[degree] * scale - result * linear[0];
  }
  return result;
}

/// Rows of Sylvester's matrix, cut to `width` columns.
void appendShifts(const Polynomial &polynomial, size_t count, size_t width,
                  std::vector<std::vector<Expr>> &rows) {
  for (size_t shift = 0; shift < count; ++shift) {
    std::vector<Expr> &row = rows.emplace_back(shift);
    llvm::append_range(row, llvm::reverse(polynomial.coefficients()));
    row.resize(width);
  }
}

size_t countTerms(const Polynomial &polynomial) {
  size_t count = 0;
  for (const Expr &coefficient : polynomial)
    count += coefficient.termCount();
  return count;
}

Polynomial withoutDenominators(Polynomial polynomial) {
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
  if (value > static_cast<long>(budgets::maxResultantDegreeProduct))
    throw Undecided(Undecided::Cause::TooLarge, "a root has too high a degree");
  return static_cast<size_t>(value.toLong().value_or(0));
}

} // namespace

Expr subresultant(const Polynomial &a, const Polynomial &b, size_t index) {
  checkInterrupt();
  if (countTerms(a) * countTerms(b) > budgets::maxResultantTermProduct)
    throw Undecided(Undecided::Cause::TooLarge, "a resultant is too large");
  if (a.size() == 2 || b.size() == 2)
    return b.size() == 2 ? resultantWithLinear(a, b) : resultantWithLinear(b, a);
  if (a.size() * b.size() > budgets::maxResultantDegreeProduct)
    throw Undecided(Undecided::Cause::TooLarge, "a resultant has too high a degree");
  if (index == 0)
    return FlintRing::resultant(a, b);
  const size_t width = a.size() + b.size() - 2 - 2 * index;
  std::vector<std::vector<Expr>> rows;
  appendShifts(a, b.size() - 1 - index, width, rows);
  appendShifts(b, a.size() - 1 - index, width, rows);
  return FlintRing::determinant(rows);
}

void forEachSubresultant(const Polynomial &a, const Polynomial &b,
                         llvm::function_ref<bool(const Expr &)> visit) {
  const Polynomial &lower = a.size() < b.size() ? a : b;
  for (size_t index = 0; index + 1 < lower.size(); ++index)
    if (!visit(subresultant(a, b, index)))
      return;
  if (!lower.empty())
    visit(lower.back());
}

Polynomial definitionOf(Atom root) { return withoutDenominators(Polynomial(root.coefficients())); }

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
