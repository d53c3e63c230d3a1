#pragma once

#include "frontend/expand/evaluator.h"

#include <llvm/ADT/DenseMap.h>

namespace hydlac::frontend {

/// The body of a module, and the sides of its comparisons as they are written.
struct LoweredBody {
  ir::Constraint constraint;
  std::vector<Expr> sides;
};

/// One lowered call of a definition. The calls that differ from it only in the variables that they
/// pass get their bodies by renaming, at a fraction of the cost.
class Prototype {
public:
  /// Nothing if the body could depend on the names of the variables, or on which are the same.
  /// `steps` is what lowering it has cost.
  static std::optional<Prototype> of(const DefinitionCall &call, const LoweredBody &body,
                                     size_t steps, const Evaluator &evaluator);

  /// What lowering `call` would give; nothing if it differs in more than names.
  std::optional<LoweredBody> instantiate(const DefinitionCall &call, Evaluator &evaluator) const;

private:
  /// A symbol of the body that an argument has brought.
  struct Use {
    Symbol symbol;
    size_t argument;
  };

  [[nodiscard]] bool fits(const DefinitionCall &call) const;

  llvm::SmallVector<Operand, 4> arguments_;
  /// The names that the definition has besides its parameters.
  std::vector<Symbol> globals_;
  std::vector<Use> uses_;
  /// By the id of a symbol, its index in `uses_`.
  llvm::DenseMap<uint32_t, uint32_t> useOf_;
  LoweredBody body_;
  size_t steps_ = 0;
};

} // namespace hydlac::frontend
