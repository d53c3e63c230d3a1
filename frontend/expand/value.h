#pragma once

#include "frontend/expand/operand.h"
#include "frontend/syntax/tree.h"

namespace hydlac::frontend {

struct NameBinding;
/// The parameters, loop variables and local variables in force, innermost first.
using Scope = std::shared_ptr<const NameBinding>;

/// What a name or a list element stands for: a term, or a piece of hierarchy that is expanded only
/// where it is used.
struct Value {
  Operand term;
  const Node *deferred = nullptr;
  Scope scope;
};

struct NameBinding {
  Word name;
  Value value;
  Scope outer;
};

inline Scope bind(Scope outer, Word name, Value value) {
  return std::make_shared<const NameBinding>(NameBinding{name, std::move(value), std::move(outer)});
}

inline const Value *lookUp(const Scope &scope, Word name) {
  if (name != Word::Time)
    for (const NameBinding *binding = scope.get(); binding != nullptr;
         binding = binding->outer.get())
      if (binding->name == name)
        return &binding->value;
  return nullptr;
}

/// A list. The elements of a range are made on demand, so a long one costs nothing unused.
struct List {
  /// `{x1..x9}` or, with no prefix, `{1..9}`.
  struct Range {
    std::string prefix;
    long first = 0;
    /// Of the number in a name, as in `{x01..x10}`.
    size_t digits = 0;
  };

  size_t size = 0;
  std::optional<Range> range;
  /// For a range of names, those made so far.
  std::vector<std::optional<Value>> elements;
};

} // namespace hydlac::frontend
