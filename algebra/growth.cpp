#include "algebra/growth.h"

#include "algebra/expr_data.h"

namespace hydlac::algebra {

bool isUnwieldy(const Expr &value) {
  constexpr double mostWords = 600;
  constexpr size_t fewTerms = 16;
  if (value.isZero() || value.asRational() != nullptr)
    return false;
  const size_t ownNumbers = value.termCount() < fewTerms ? value.size() : 0;
  if (treeSize(value) - static_cast<double>(ownNumbers) <= mostWords)
    return false;
  return value.hasDenominator() || topAtom(value)->depth > (value.isConstant() ? 1U : 0U);
}

} // namespace hydlac::algebra
