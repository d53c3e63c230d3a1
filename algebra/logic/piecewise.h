// Terms that are smooth only piece by piece, and comparisons of them as cases over smooth terms.

#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::algebra {

/// An atom that stands for another smooth term on each side of a surface.
struct Break {
  enum class Kind : uint8_t {
    Kink, ///< A root of `inside^2`, as `abs`, `min` and `max` give.
    Sign,
    Floor,
  };
  Kind kind;
  Atom atom;
  Expr inside;

  /// True if the value leaps, and not only its derivative.
  [[nodiscard]] bool isStep() const { return kind != Kind::Kink; }
  /// `value` with `piece` for the absolute value, the sign or the integer part.
  [[nodiscard]] Expr replaceIn(const Expr &value, const Expr &piece) const;
};

/// The breaks of `value` that have a symbol in them; inner ones first.
std::vector<Break> breaksOf(const Expr &value);
bool hasFloor(const Formula &formula);

/// What keeps the quotients, roots and functions of `formula` real, unless that is evident.
std::vector<Formula> realityConditions(const Formula &formula);

/// An equivalent formula that has a truth value everywhere, so that its negation is its complement.
/// A comparison is false where it has no real value. Kinks, signs, quotients and square roots
/// become cases, so the truth changes only where the difference of some comparison is zero. A
/// `floor` that is compared with more than a number stays, and so does a term that would have too
/// many cases.
Formula byCases(const Formula &formula);

/// Where `value` has a pole or a step, so that its sign tells nothing about the states nearby.
/// `moves` says whether the inside of a step can change.
Formula leapsOf(const Expr &value, llvm::function_ref<bool(const Expr &)> moves);

} // namespace hydlac::algebra
