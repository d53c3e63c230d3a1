#include "ir/network/shapes.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::ir {

bool isConvexAtom(const Formula &formula) {
  return formula.kind() == Formula::Kind::Compare &&
         formula.relation() != algebra::Relation::NotEqual;
}

bool isConvex(const Formula &formula) {
  return formula.kind() == Formula::Kind::And ? llvm::all_of(formula.parts(), isConvexAtom)
                                              : formula.isTrue() || isConvexAtom(formula);
}

bool hasStrictBound(const Formula &conjunction) {
  if (conjunction.kind() == Formula::Kind::And)
    return llvm::any_of(conjunction.parts(), hasStrictBound);
  return conjunction.kind() == Formula::Kind::Compare && !admits(conjunction.relation(), 0);
}

std::vector<algebra::Atom> radicandsOf(const Expr &value) {
  std::vector<algebra::Atom> radicands;
  for (const algebra::Product &product : value.terms())
    for (const algebra::Power &power : product.powers)
      if (power.atom.kind() == algebra::Atom::Kind::Base && !power.atom.isConstant() &&
          !llvm::is_contained(radicands, power.atom))
        radicands.push_back(power.atom);
  return radicands;
}

std::optional<size_t> totalDegreeOf(const Expr &value) {
  if (!value.denominator().isConstant())
    return std::nullopt;
  size_t degree = 0;
  for (const algebra::Product &product : value.terms()) {
    size_t own = 0;
    for (const algebra::Power &power : product.powers) {
      if (power.atom.kind() == algebra::Atom::Kind::Symbol)
        own += static_cast<size_t>(power.exponent.toLong().value_or(0));
      else if (!power.atom.isConstant())
        return std::nullopt;
    }
    degree = std::max(degree, own);
  }
  return degree;
}

} // namespace hydlac::ir
