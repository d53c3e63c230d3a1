#include "verify/enclosure/kinks.h"

namespace hydlac::verify::enclosure {

using algebra::Break;
using algebra::Expr;
using algebra::Formula;
using algebra::Relation;

std::optional<Break> findKink(const Expr &expr) {
  for (Break &at : algebra::breaksOf(expr))
    if (!at.isStep())
      return std::move(at);
  return std::nullopt;
}

Formula withoutKinks(const Expr &difference, Relation relation) {
  const std::optional<Break> kink = findKink(difference);
  if (!kink)
    return Formula::compare(difference, relation);
  const Formula above = withoutKinks(kink->replaceIn(difference, kink->inside), relation);
  const Formula below = withoutKinks(kink->replaceIn(difference, -kink->inside), relation);
  const Formula isAbove = Formula::compare(kink->inside, Relation::GreaterEqual);
  // The last case adds nothing, but settles the truth where the side is not known.
  return Formula::any({isAbove && above, !isAbove && below, above && below});
}

} // namespace hydlac::verify::enclosure
