#pragma once

#include "algebra/formula.h"

namespace hydlac::algebra {

struct Crossing {
  enum class Kind {
    Never,     ///< It is not zero at any later time.
    Always,    ///< It is zero at all times.
    At,        ///< It is next zero at `time`, by crossing or by touching.
    NotBefore, ///< Its next zero has no closed form; there is none in (`after`, `time`).
  };
  Kind kind = Kind::Never;
  Expr time;
};

/// The first zero strictly after `after` of `gap`, an expression in `Symbol::elapsed()` and
/// parameters. Where the answer depends on parameters, `decider` is asked.
Crossing nextZero(const Expr &gap, const Expr &after, Decider &decider);

/// A positive p with gap(x + p) = gap(x) for all x, if one is evident.
std::optional<Expr> periodOf(const Expr &gap);

} // namespace hydlac::algebra
