#pragma once

#include "algebra/logic/region.h"

namespace hydlac::algebra {

/// Every atom of `value` that has a symbol in it or is one, nested ones too; inner ones first.
std::vector<Atom> varyingAtoms(const Expr &value);

bool isTranscendental(Atom atom);
/// In its symbols, with any constants as coefficients. It is then defined and smooth everywhere.
bool isPolynomial(const Expr &value);
/// Affine in its symbols, with rational coefficients.
bool isLinear(const Expr &value);
bool isLinear(const Formula &formula);

/// Conditions that all hold exactly where `value` is real, if its Root atoms exist; inner ones
/// first. Each is a comparison, except that a Power may give a disjunction.
std::vector<Formula> domainConditions(const Expr &value);

/// Each comparison joined to its domain conditions, so that negation gives the true complement.
Formula guarded(const Formula &formula);

/// `Formula::substitute`, where a comparison that is left with no real value is false.
Formula substituteDefined(const Formula &formula, Substitution replacement);

/// Symbols that `point` does not name are 0. Throws `DomainError`.
Expr valueAt(const Expr &value, const Point &point);

/// True only if `formula` is proved to hold at `point`.
bool holdsAt(const Formula &formula, const Point &point);

/// Sets or replaces coordinates of `point`.
void overwrite(Point &point, const Point &coordinates);

} // namespace hydlac::algebra
