#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::ir {

/// Null if `assignments` has none for `target`.
const Expr *lookUp(const std::vector<Assignment> &assignments, Symbol target);
/// Puts `assignments` into an expression or a formula, all at once.
template <class ExprOrFormula>
ExprOrFormula assign(const ExprOrFormula &term, const std::vector<Assignment> &assignments) {
  return term.substitute([&](Symbol symbol) {
    const Expr *value = lookUp(assignments, symbol);
    return value == nullptr ? std::nullopt : std::optional(*value);
  });
}

/// The value of a variable during `mode`, over its states and inputs; nothing if it has none.
std::optional<Expr> valueIn(const Mode &mode, Symbol variable);
/// The value of a variable at the instant of `effect`. `source` is null for a start.
std::optional<Expr> valueAt(const Mode *source, const Effect &effect, Symbol variable);
/// The value of each state of `target` as it is entered, over the states of `source` and choices.
std::vector<Assignment> entryValues(const Mode *source, const Effect &effect, const Mode &target);

/// True if two effects differ at most in their targets.
bool doTheSame(const Effect &a, const Effect &b);

} // namespace hydlac::ir
