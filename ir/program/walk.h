#pragma once

#include "ir/program/program.h"

namespace hydlac::ir {

/// Where a constraint stands in its module.
struct Placement {
  bool isGuarded = false;
  /// Under some `[]`, so it can apply after time 0.
  bool isLasting = false;
};

/// Calls `visit(constraint, placement)` on `root` and all below it, parents first.
template <typename Visit>
void forEachConstraint(const Constraint &root, const Visit &visit, Placement placement = {}) {
  visit(root, placement);
  placement.isGuarded |= root.kind == Constraint::Kind::Guarded;
  placement.isLasting |= root.kind == Constraint::Kind::Always;
  for (const Constraint &child : root.children)
    forEachConstraint(child, visit, placement);
}

/// Calls `visit(symbol, constraint)` on each variable and left limit written in `root`.
template <typename Visit> void forEachMention(const Constraint &root, const Visit &visit) {
  forEachConstraint(root, [&](const Constraint &constraint, Placement) {
    for (const Symbol symbol : constraint.mentions)
      visit(symbol, constraint);
    for (const Expr &argument : constraint.arguments)
      for (const Symbol symbol : argument.symbols())
        if (symbol.kind() != Symbol::Kind::Time)
          visit(symbol, constraint);
  });
}

inline bool isLeftLimit(Symbol symbol) { return symbol.kind() == Symbol::Kind::LeftLimit; }

/// Finds the variable behind a derivative or a left limit in constant time.
class VariableIndex {
public:
  explicit VariableIndex(const Program &program);
  /// An index into `Program::variables`; nothing for `t` and for variables under Exists.
  [[nodiscard]] std::optional<uint32_t> find(Symbol symbol) const;
  /// The variable itself, or null.
  [[nodiscard]] const Variable *variable(Symbol symbol) const {
    const std::optional<uint32_t> position = find(symbol);
    return position ? &variables_[*position] : nullptr;
  }

private:
  const std::vector<Variable> &variables_;
  /// By symbol id: the index plus one.
  std::vector<uint32_t> positions_;
};

/// The same by binary search, for a caller with few questions; null if there is none.
const Variable *findVariable(const std::vector<Variable> &sorted, Symbol symbol);

/// For each module, whether some module is stronger.
std::vector<bool> optionalModules(const Program &program);

/// One step of a cycle: `module` is below the next step's module by `priority`.
struct PriorityStep {
  ModuleId module;
  uint32_t priority;
};
/// Empty if the priorities have no cycle.
std::vector<PriorityStep> findPriorityCycle(const Program &program);

} // namespace hydlac::ir
