// Values that an equation determines although it cannot be solved, as i + i^3 = v does.
//
// An equation whose derivative in its unknown is positive, and stays away from zero, has exactly
// one root. That root is below c just where the equation is positive at c, so a comparison of the
// root is one of the other symbols.

#pragma once

#include "semantics/dynamics.h"

namespace hydlac::semantics {

struct ImplicitValue {
  Symbol unknown;
  /// Zero at the value.
  Expr equation;
  /// Where this holds, the equation rises with the unknown through all the reals.
  Formula condition;
};

/// Nothing unless there is such a condition. A linear equation is not implicit.
std::optional<ImplicitValue> implicitValueOf(const Expr &equation, Symbol unknown);

/// The equations among the bounds of a phase that determine their unknowns.
class ImplicitValues {
public:
  using SymbolTest = llvm::function_ref<bool(Symbol)>;

  ImplicitValues() = default;
  /// An equation with several unknowns counts if all but one of them are `isChosen` first.
  ImplicitValues(const Formula &bounds, SymbolTest isUnknown, SymbolTest isChosen);
  explicit ImplicitValues(const Instant &instant);
  explicit ImplicitValues(const Interval &interval);

  /// An equation may read the values before it.
  [[nodiscard]] const std::vector<ImplicitValue> &all() const { return values_; }
  [[nodiscard]] bool empty() const { return values_.empty(); }
  [[nodiscard]] bool determines(Symbol symbol) const;
  /// All that follows takes this for granted.
  [[nodiscard]] Formula condition() const;

  /// An equivalent formula. Comparisons lose the values in which their factors are linear with
  /// constant coefficients, or polynomials with no other symbol; the rest stay as they are.
  [[nodiscard]] Formula eliminate(const Formula &formula) const;
  /// The same with `otherwise` for the rest.
  [[nodiscard]] Formula eliminate(const Formula &formula, bool otherwise) const;
  /// `bounds` without the equations whose values nothing else in it reads.
  [[nodiscard]] Formula without(const Formula &bounds) const;
  /// What the exact executor gives up with. There is a value.
  [[nodiscard]] algebra::Undecided noClosedForm() const;

private:
  std::vector<ImplicitValue> values_;
};

} // namespace hydlac::semantics
