#include "semantics/resolver/solvability.h"

#include "algebra/logic/piecewise.h"

#include <llvm/ADT/STLExtras.h>

#include <array>

namespace hydlac::semantics::resolver {

using algebra::SignSet;

bool Solvability::holds(const Formula &question) {
  if (setting_.kind != PhaseKind::Interval || question.kind() != Formula::Kind::Compare)
    return setting_.oracle.holds(question);
  const Expr &value = question.difference();
  const bool asksSide = question.relation() != mirrored(question.relation());
  const bool isTold =
      !setting_.oracle.holds(algebra::leapsOf(value, [](const Expr &) { return true; }) ||
                             Formula::compare(value, Relation::Equal));
  SignSet signs = ~SignSet::Zero;
  if (asksSide && isTold) {
    signs = algebra::ask(setting_.oracle, value, Relation::Greater) ? SignSet::Positive
                                                                    : SignSet::Negative;
  } else if (asksSide) {
    constexpr std::array sides{SignSet::Positive, SignSet::Negative, SignSet::Zero};
    // The factor keeps this pick apart from one that only asks for a zero.
    signs = sides.at(chooser_.pick(2 * value, sides.size()));
  } else if (!isTold && chooser_.pick(value, 2) == 1) {
    signs = SignSet::Zero;
  }
  // A root can be continuous where a discriminant vanishes, but not at a pivot.
  if (const Formula condition = Formula::hasSign(value, signs);
      !llvm::is_contained(known_, condition)) {
    known_.push_back(condition);
    fresh_.push_back({condition, true, asksSide});
    if (!isTold)
      picked_.push_back(condition);
  }
  return truthOf(question.relation(), signs) == algebra::Truth::True;
}

} // namespace hydlac::semantics::resolver
