#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::algebra {

enum class Syntax {
  HydLa, ///< For people: `8*2^(1/2)`, `-x^2 + sin(t)`, `log(4)`.
  Hydat, ///< For .hydat and JSON: `Sin[t]`, and nothing that webHydLa's parser misreads.
};

/// The text depends on the form alone, not on what the process computed before.
std::string toString(const Expr &value, Syntax syntax = Syntax::HydLa);
/// `y = 0 & (x < 7 | x >= 10)`.
std::string toString(const Formula &formula, Syntax syntax = Syntax::HydLa);

/// A comparison arranged for reading, with positive terms on both sides where it has them.
struct Sides {
  Expr left;
  Relation relation;
  Expr right;
};
Sides arrange(const Formula &comparison);
/// `=`, `!=`, `<`, `<=`, `>` or `>=`.
std::string_view spelling(Relation relation);

/// Reads either syntax back. Names become variables. Throws `std::invalid_argument`.
Expr parseExpr(std::string_view text);
/// Reads chains of comparisons joined by `&` and `|`, with parentheses, `true` and `false`.
Formula parseFormula(std::string_view text);

} // namespace hydlac::algebra
