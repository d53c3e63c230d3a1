#pragma once

#include "algebra/term/expr.h"

namespace hydlac::ir {

/// The name of a variable that `\x.` creates. No program can write one, so it clashes with none.
class LocalName {
public:
  /// Every such name has it.
  static constexpr char mark = '$';

  /// For the `ordinal`-th binder of the name `written` in a program: `x$1`.
  LocalName(std::string_view written, size_t ordinal);
  /// The name of a binder's own variable, `Constraint::local`.
  explicit LocalName(algebra::Symbol binder);

  /// The held variable for the `ordinal`-th `floor` of a moving value in a system: `floor$i1`.
  static algebra::Symbol integerPart(size_t ordinal);
  /// Is `symbol` one of those, its derivative or its left limit? Results leave them out.
  static bool isIntegerPart(algebra::Symbol symbol);

  /// Is `symbol` such a variable, a derivative of one or a left limit?
  static bool names(algebra::Symbol symbol);

  /// For the `ordinal`-th copy that a run makes of this binder's body: `x$1$2`.
  [[nodiscard]] LocalName copy(size_t ordinal) const;
  /// For the `ordinal`-th binder inside this copy. First ones count on, as `x$1$1_2`, `x$1$1_3`, so
  /// that a name does not grow with the depth of a recursion.
  [[nodiscard]] LocalName nested(size_t ordinal) const;

  /// The name in the source from which this one comes: `x`.
  [[nodiscard]] std::string written() const;
  [[nodiscard]] algebra::Symbol symbol() const { return algebra::Symbol::variable(text()); }

private:
  [[nodiscard]] std::string text() const;

  std::string stem_;
  size_t generation_ = 1;
};

} // namespace hydlac::ir
