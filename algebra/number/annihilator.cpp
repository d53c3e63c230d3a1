#include "algebra/number/annihilator.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/number/flint.h"
#include "algebra/poly/subresultant.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

/// Its coefficients, constant first; none if there is a transcendental atom or it grows too large.
std::vector<Rational> annihilatorOf(const Expr &constant) {
  const Symbol unknown = Symbol::auxiliary("$annihilated");
  Expr polynomial = constant - unknown;
  size_t degree = 1;
  while (true) {
    std::vector<Atom> atoms = polynomial.atoms();
    llvm::erase_if(atoms, [](Atom atom) { return !atom.isConstant(); });
    if (atoms.empty())
      break;
    if (atoms.back().kind() != Atom::Kind::Base && atoms.back().kind() != Atom::Kind::Root)
      return {};
    const AlgebraicView view = viewOn(polynomial, atoms.back());
    degree *= view.definition.degree();
    if (degree > budgets::annihilatorDegree)
      return {};
    polynomial = subresultant(view.definition, view.value, 0).numerator();
  }
  std::vector<Rational> coefficients;
  for (const Expr &coefficient : polynomialIn(polynomial, unknown).value_or(Polynomial()))
    coefficients.push_back(coefficient.constantTerm());
  return coefficients;
}

bool isBelowAllOtherRoots(const Expr &constant) {
  const std::vector<Rational> coefficients = annihilatorOf(constant);
  const auto lowest = llvm::find_if(coefficients, [](const Rational &c) { return !c.isZero(); });
  if (lowest == coefficients.end())
    return false;
  Rational largest;
  for (const Rational &coefficient : coefficients)
    largest = std::max(largest, coefficient.abs());
  // Cauchy's bound, for the reciprocal polynomial.
  const Rational least = lowest->abs() / (lowest->abs() + largest);
  const auto bits = static_cast<long>(least.bits()) + 1;
  ScopedArb ball;
  for (long precision = bits + 128; precision < 16 * (bits + 128); precision *= 2) {
    toArb(ball, constant, precision);
    if (arb_contains_zero(ball) == 0)
      return false;
    if (arb_is_finite(ball) != 0 && mag_cmp_2exp_si(arb_radref(arb_srcptr(ball)), -bits - 1) < 0)
      return true;
  }
  return false;
}

} // namespace

bool annihilatorProvesZero(const Expr &constant) {
  bool isZero = false;
  succeeds([&] { isZero = isBelowAllOtherRoots(constant); });
  return isZero;
}

} // namespace hydlac::algebra
