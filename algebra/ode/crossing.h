#pragma once

#include "algebra/logic/formula.h"
#include "algebra/number/numeric.h"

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

/// Bounds that hold a parameter throughout the case at hand, if it has any.
using ParameterBox = llvm::function_ref<std::optional<Bounds>(Symbol)>;

/// The first zero strictly after `after` of `gap`, an expression in `Symbol::elapsed()` and
/// parameters. Where the answer depends on parameters, `decider` is asked. `box` is used only
/// where there is no closed form, to prove a later `NotBefore`.
///
/// The sign of `gap` is constant up to the time returned, so a pole ends the search as `NotBefore`.
/// A `NotBefore` whose time is `after` itself means that nothing more can be proved.
Crossing nextZero(const Expr &gap, const Expr &after, Decider &decider, ParameterBox box = {});

/// A positive p with gap(x + p) = gap(x) for all x, if one is evident.
std::optional<Expr> periodOf(const Expr &gap);

} // namespace hydlac::algebra
