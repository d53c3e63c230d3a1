#pragma once

#include "algebra/number/double_bounds.h"
#include "algebra/term/expr.h"

namespace hydlac::algebra {

/// The sign (-1, 0 or 1) of an expression without symbols, or nothing if it cannot be proved.
std::optional<int> trySign(const Expr &constant);
/// As `trySign`, but throws `Undecided`.
int sign(const Expr &constant);

/// A closed interval that is proved to hold a value.
struct Bounds {
  Rational lower;
  Rational upper;
};

/// Bounds on a constant that agree to about `bits` bits, or are that close to zero.
/// Throws `DomainError` if the value is not real.
Bounds enclose(const Expr &constant, long bits);

/// Bounds over a box of symbols by interval arithmetic; nothing if none are finite.
std::optional<Bounds> encloseOver(const Expr &value, llvm::function_ref<Bounds(Symbol)> box,
                                  long bits);

DoubleBounds encloseInDoubles(const Expr &constant);

/// For display only. NaN where the value is not real.
double approximate(const Expr &constant);
/// For plots and samples only: plain floating point, NaN where the value is not real.
double approximate(const Expr &value, llvm::function_ref<double(Symbol)> valueOf);

enum class Rounding { Nearest, Down, Up };
/// A plain decimal with no exponent, at most `digits` significant digits and no trailing zeros.
std::string toDecimal(const Rational &value, int digits, Rounding rounding = Rounding::Nearest);
std::string toDecimal(const Expr &constant, int digits, Rounding rounding = Rounding::Nearest);

} // namespace hydlac::algebra
