#include "algebra/term/growth.h"

#include "algebra/budgets.h"
#include "algebra/term/expr_data.h"

namespace hydlac::algebra {

bool isUnwieldy(const Expr &value) {
  // Towers of square roots over the rationals stay cheap to compute with for longer.
  constexpr size_t fewTerms = 16;
  if (value.isZero() || value.asRational() != nullptr)
    return false;
  const size_t ownNumbers = value.termCount() < fewTerms ? value.size() : 0;
  const double words = treeSize(value) - static_cast<double>(ownNumbers);
  if (words <= budgets::maxWordsOfAnExactState ||
      (words <= budgets::maxWordsInRadicals && isAlgebraic(value) &&
       topAtom(value)->kind == Atom::Kind::Base))
    return false;
  return value.hasDenominator() || topAtom(value)->depth > (value.isConstant() ? 1U : 0U);
}

} // namespace hydlac::algebra
